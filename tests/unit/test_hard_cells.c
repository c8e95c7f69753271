/* Every consistent scheme carries a linear field on any cells, however they are shaped. */
#include "odd_cells.h"

#define HELD(field) "exact: &exact " field "\nboundaries: {default: {value: *exact}}\n"

static const char *const linear = HELD("x + 2 * y - 3 * z + 0.5");

/* The error is at most `tolerance` of the field's range, with every flux but `exempt`. Takes over
 * the cells. */
static void assert_exact_but(const FvpFluxScheme *exempt, const char *text, FvpCells *cells,
                             double tolerance) {
  BOUND bound = bind_to_cells(text, cells);

  for (Scheme scheme = {0}; next_scheme(&scheme);) {
    if (!scheme.gradient->consistent || scheme.flux == exempt) continue;
    SOLUTION *solution = solve(&bound, "%s", scheme.options);
    assert_between(solution->norms.max / (solution->whole.max - solution->whole.min), 0, tolerance,
                   "%s on %s in %dD\n%s", scheme.options, bound.mesh->cells->source,
                   (int)bound.mesh->dim, text);
    assert_false(has_note(solution, FVP_WARNING, "allow nothing"));
  }
}

static void assert_exact(const char *text, FvpCells *cells, double tolerance) {
  assert_exact_but(NULL, text, cells, tolerance);
}

static void a_linear_field_is_exact_on_every_kind_of_cell(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) assert_exact(linear, cells_of(kind), 1e-10);
  assert_exact(linear, load_cells(DATA "meshes/gmsh/pyramids.msh", 0, 0), 1e-10);
}

static void a_linear_field_is_exact_between_insulated_walls(void **state) {
  static const char *const text = "exact: 1 + 2 * x\nboundaries:\n"
                                  " left: {where: x < 1e-9, value: 1}\n"
                                  " right: {where: x > 1 - 1e-9, flux: 2}\n";

  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) assert_exact(text, cells_of(kind), 1e-10);
  for (Kind kind = 0; kind <= BRACKETS; kind++)
    assert_exact(text, extruded(cells_of(kind), 1), 1e-10);
}

/* Once turned, the thin direction is known to ten digits only. */
static void a_linear_field_is_exact_in_layers_of_aspect_ratio_a_million(void **state) {
  (void)state;
  for (int turned = 0; turned < 2; turned++) {
    const double tolerance = turned ? 1e-7 : 1e-10;
    assert_exact(linear, flattened(load_cells("cartesian", 6, 2), 1e-6, 0.5 * turned), tolerance);
    for (Kind kind = QUADS; kind <= TRIANGLES; kind++) {
      FvpCells *cells = extruded(cells_of(kind), 4);
      for (FvpVector *v = cells->vertices; v < cells->vertices + cells->n_vertices; v++)
        *v = (FvpVector){v->x, v->z, v->y};
      assert_exact(linear, flattened(cells, 1e-6, 0.5 * turned), tolerance);
    }
  }
}

/* Flattening a skewed mesh puts its faces within 1e-4 degrees of parallel to d. The custom flux
 * then extrapolates across a million cells' thickness, and is left to the next test. */
static void a_linear_field_is_exact_on_skewed_cells_of_aspect_ratio_a_million(void **state) {
  static const Kind kinds[] = {QUADS, TRIANGLES, HANGING_NODES, WARPED_HEXAHEDRA, TETRAHEDRA};
  const FvpFluxScheme *custom = &fvp_flux_custom;

  (void)state;
  for (int i = 0; i < COUNT(kinds); i++) {
    assert_exact_but(custom, HELD("x + 1e6 * y + z"), flattened(cells_of(kinds[i]), 1e-6, 0),
                     1e-10);
    assert_exact_but(custom, linear, flattened(cells_of(kinds[i]), 1e-6, 0.5), 1e-7);
  }
}

static void the_custom_flux_on_such_cells_is_exact_or_does_not_claim_to_be(void **state) {
  (void)state;
  for (Kind kind = QUADS; kind <= TRIANGLES; kind++) {
    BOUND bound = bind_to_cells(linear, flattened(cells_of(kind), 1e-6, 0));
    SOLUTION *solution = attempt(&bound, "-flux custom -max_outer 500");
    assert_true(solution->converged ? solution->norms.max < 1e-9 : solution->failure != NULL);
    assert_true(has_note(solution, FVP_WARNING, "the mesh is poor"));
  }
}

/* Coordinates of 1e6 are known to 1e-10. */
static void a_linear_field_is_exact_far_from_the_origin(void **state) {
  (void)state;
  for (Kind kind = QUADS; kind <= WARPED_HEXAHEDRA; kind++)
    assert_exact(HELD("(x - 1e6) + 2 * (y + 1e6) + z"),
                 shifted(cells_of(kind), (FvpVector){1e6, -1e6, 0}), 1e-9);
}

static void the_gradient_is_whole_where_all_face_neighbours_are_in_line(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    BOUND bound = bind_to_cells(linear, cells_of(dim == 2 ? BRACKETS : BRACKETED_COLUMNS));
    const FvpVector exact = {1, 2, dim == 2 ? 0 : -3};
    for (Scheme scheme = {0}; next_scheme(&scheme);) {
      if (!scheme.gradient->consistent) continue;
      SOLUTION *solution = solve(&bound, "%s", scheme.options);
      for (PetscInt c = 0; c < bound.mesh->n_owned; c++)
        assert_between(fvp_norm(fvp_subtract(solution->gradient[c], exact)), 0, 1e-8, "%s",
                       scheme.options);
    }
  }
}

/* Only two cells touch the inner square, and round-off alone parts them from a line through it. */
static void a_direction_that_no_touching_cell_spans_is_dropped_with_a_warning(void **state) {
  static const Tile enclosed = {
      "enclosed", 4, {"00 20 21 11 13 23 24 04", "20 40 44 24 23 33 31 21", "11 21 31 33 23 13"}};

  (void)state;
  for (int i = 0; i < 4; i++) {
    FvpCells *cells = flattened(tiled(&enclosed, 3), 1, i < 2 ? 0 : 0.5);
    BOUND bound = bind_to_cells(linear, i % 2 ? extruded(cells, 3) : cells);
    SOLUTION *solution = solve(&bound, "-grad ls");
    assert_int_equal(solution->n_reduced, bound.mesh->n_cells / 3);
    assert_true(has_note(solution, FVP_WARNING, "lack the neighbours"));
    for (PetscInt c = 0; c < bound.mesh->n_cells; c++)
      assert_between(fvp_norm(solution->gradient[c]), 0, 1.01 * sqrt(1 + 4 + 9), "case %d", i);
  }
}

/* Sheared by t, the faces of a square grid are atan(t) from orthogonal: 74 and 76 degrees here. */
static void a_solve_on_a_poor_mesh_says_so(void **state) {
  (void)state;
  for (int poor = 0; poor < 2; poor++) {
    FvpCells *cells = load_cells("cartesian", 4, 2);
    for (PetscInt v = 0; v < cells->n_vertices; v++)
      cells->vertices[v].x += (poor ? 4 : 3.5) * cells->vertices[v].y;
    BOUND bound = bind_to_cells(linear, cells);
    for (Scheme scheme = {0}; next_scheme(&scheme);) {
      SOLUTION *solution = solve(&bound, "%s", scheme.options);
      assert_int_equal(has_note(solution, FVP_WARNING, "the mesh is poor"), poor);
      assert_int_equal(has_note(solution, FVP_WARNING, "76.0 degrees"), poor);
    }
  }
}

/* On 16 cells a quarter turn, the wall drops 77 thicknesses from one cell to the next, and no cubic
 * in x and y follows it. The two-point flux does: phi is a parabola across the layer. */
static void cubic_lowers_its_degree_in_a_bent_layer(void **state) {
  (void)state;
  for (int n = 16; n <= 64; n *= 2) {
    BOUND bound =
        bind_to_cells("source: 1\nboundaries: {default: {value: 0}}\n", load_cells("curved", n, 2));
    SOLUTION *cubic = solve(&bound, "-flux cubic");
    assert_near(cubic->whole.max / (1e-6 / 8), 1, 0.005);
    assert_true(cubic->whole.min > 0);
    assert_int_equal(cubic->n_reduced, n * n);
    assert_true(has_note(cubic, FVP_WARNING, "thin or bent layer"));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_linear_field_is_exact_on_every_kind_of_cell),
      cmocka_unit_test(a_linear_field_is_exact_between_insulated_walls),
      cmocka_unit_test(a_linear_field_is_exact_in_layers_of_aspect_ratio_a_million),
      cmocka_unit_test(a_linear_field_is_exact_on_skewed_cells_of_aspect_ratio_a_million),
      cmocka_unit_test(the_custom_flux_on_such_cells_is_exact_or_does_not_claim_to_be),
      cmocka_unit_test(a_linear_field_is_exact_far_from_the_origin),
      cmocka_unit_test(the_gradient_is_whole_where_all_face_neighbours_are_in_line),
      cmocka_unit_test(a_direction_that_no_touching_cell_spans_is_dropped_with_a_warning),
      cmocka_unit_test(cubic_lowers_its_degree_in_a_bent_layer),
      cmocka_unit_test(a_solve_on_a_poor_mesh_says_so),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
