/* The second-order schemes against figures that were found without this code. */
#include "odd_cells.h"

/* Every scheme is the five-point stencil there, whatever its gradient. */
static void every_second_order_scheme_has_the_same_errors_on_the_cartesian_grid(void **state) {
  BOUND bound = bind_built_in("unitsquare_tanh", load_cells("cartesian", 64, 2));

  (void)state;
  for (Scheme scheme = {0}; next_scheme(&scheme);) {
    if (scheme.flux->order > 2) continue;
    SOLUTION *solution = solve(&bound, "%s", scheme.options);
    assert_between(solution->norms.mean, 6.277685e-6, 6.277695e-6, "%s", scheme.options);
    assert_between(solution->norms.max, 1.474205e-5, 1.474215e-5, "%s", scheme.options);
  }
}

/* tests/reference/paper.py makes the table from the formulas of the paper. */
static void errors_on_gmsh_meshes_are_those_of_an_independent_implementation(void **state) {
  FILE *table = fopen(DATA "expected.tsv", "r");
  char mesh[32], name[32], flux[32], grad[32], mean[32], max[32], path[PETSC_MAX_PATH_LEN];
  BOUND bound = {0};
  int n_rows = 0;

  (void)state;
  assert_non_null(table);
  while (fscanf(table, "%31s %*s %31s %31s %31s %31s %31s", mesh, name, flux, grad, mean, max) ==
         6) {
    if (!n_rows++) continue;
    snprintf(path, sizeof path, DATA "%s", mesh);
    if (!bound.mesh || !strstr(bound.mesh->cells->source, mesh)) {
      unbind_case(&bound);
      bound = bind_built_in(name, load_cells(path, 0, 0));
    }
    for (int tight = 0; tight < 2; tight++) {
      SOLUTION *solution =
          solve(&bound, "-grad %s -flux %s%s", grad, flux, tight ? " -tol 1e-12" : "");
      const double band = tight ? 1e-5 : 1e-2;
      assert_between(solution->norms.mean / strtod(mean, NULL), 1 - band, 1 + band, "line %d",
                     n_rows);
      assert_between(solution->norms.max / strtod(max, NULL), 1 - band, 1 + band, "line %d",
                     n_rows);
    }
  }
  assert_int_equal(fclose(table), 0);
  assert_int_equal(n_rows, 35);
}

/* The paper gives these errors only in a figure, for other random numbers. Its text has custom
 * close to the Cartesian grid, and overrelaxed about 40% above it. The Cartesian error here is a
 * quarter of that in the first test, 1.57e-6, and the bands are ours: 30% round it, and 15 to 53%
 * above. */
static void errors_on_the_perturbed_grid_are_near_those_on_the_cartesian_grid(void **state) {
  BOUND bound = bind_built_in("unitsquare_tanh", load_cells("perturbed", 128, 2));
  SOLUTION *gauss = solve(&bound, "-grad dinf -flux custom");
  SOLUTION *squares = solve(&bound, "-grad ls -flux overrelaxed");

  (void)state;
  assert_near(gauss->norms.mean, 1.55e-6, 0.45e-6);
  assert_near(squares->norms.mean, 2.1e-6, 0.3e-6);
}

static void d0_stalls_on_perturbed_grids_and_says_that_it_will(void **state) {
  (void)state;
  for (int n = 32; n <= 128; n *= 2) {
    BOUND bound = bind_built_in("unitsquare_tanh", load_cells("perturbed", n, 2));
    SOLUTION *solution = solve(&bound, "-grad d0 -flux overrelaxed");
    assert_near(solution->norms.mean, 3e-4, 0.6e-4);
    assert_true(has_note(solution, FVP_WARNING, "will not converge under refinement"));
  }
}

static void only_an_inconsistent_gradient_on_a_skewed_mesh_gets_a_warning(void **state) {
  BOUND skewed = bind_built_in("unitsquare_tanh", cells_of(QUADS));
  BOUND square = bind_built_in("unitsquare_tanh", load_cells("cartesian", 6, 2));

  (void)state;
  for (Scheme scheme = {0}; next_scheme(&scheme);) {
    SOLUTION *on_skewed = solve(&skewed, "%s", scheme.options);
    SOLUTION *on_square = solve(&square, "%s", scheme.options);
    assert_int_equal(has_note(on_skewed, FVP_WARNING, ""), !scheme.gradient->consistent);
    assert_false(has_note(on_square, FVP_WARNING, ""));
  }
}

static void the_plain_iteration_reaches_the_krylov_answer(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    BOUND bound = bind_built_in(dim == 2 ? "unitsquare_tanh" : "unitcube_sin",
                                load_cells("perturbed", dim == 2 ? 16 : 6, dim));
    for (Scheme scheme = {0}; next_scheme(&scheme);) {
      SOLUTION *krylov = solve(&bound, "%s", scheme.options);
      SOLUTION *plain = solve(&bound, "%s -outer plain", scheme.options);
      assert_between(disagreement(&bound, krylov, plain), 0, 1e-9, "%s", scheme.options);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_second_order_scheme_has_the_same_errors_on_the_cartesian_grid),
      cmocka_unit_test(errors_on_gmsh_meshes_are_those_of_an_independent_implementation),
      cmocka_unit_test(errors_on_the_perturbed_grid_are_near_those_on_the_cartesian_grid),
      cmocka_unit_test(d0_stalls_on_perturbed_grids_and_says_that_it_will),
      cmocka_unit_test(only_an_inconsistent_gradient_on_a_skewed_mesh_gets_a_warning),
      cmocka_unit_test(the_plain_iteration_reaches_the_krylov_answer),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
