/* The cubic flux. Its orders on Gmsh meshes are in tests/e2e/test_accuracy.py. */
#include "odd_cells.h"

typedef enum { VALUE, FLUX, FILM, MIXED } Condition;

/* phi is the sum of (w . x + 1/2)^3 over these w, which gives it every monomial. */
static const FvpVector ridges[] = {{1, 0.3, -0.6}, {-0.7, 0.9, 0.4}, {0.2, -0.5, -1}};

static const struct {
  FvpTensor tensor;
  const char *text[2]; /* in 2D and 3D */
} conductivities[] = {
    {{2, 2, 2, 0, 0, 0}, {"2", "2"}},
    {{1.5, 1.2, 1, 0.5, 0.2, -0.3},
     {"[[1.5, 0.5], [0.5, 1.2]]", "[[1.5, 0.5, 0.2], [0.5, 1.2, -0.3], [0.2, -0.3, 1]]"}},
};

static FvpVector ridge(int r, PetscInt dim) {
  return (FvpVector){ridges[r].x, ridges[r].y, dim == 3 ? ridges[r].z : 0};
}

/* Appends the sum over the ridges of (constant + a . w + w . k w) (w . x + 1/2)^power. */
static void append_sum(char **text, PetscInt dim, int power, double constant, FvpVector a,
                       double k_factor, const FvpTensor *k) {
  for (int r = 0; r < COUNT(ridges); r++) {
    const FvpVector w = ridge(r, dim), kw = fvp_tensor_apply(k, w);
    assert_ok(fvp_text_append(
        text, "%s(%.17g) * ((%.2f) * x + (%.2f) * y + (%.2f) * z + 0.5)^%d", r ? " + " : "(",
        constant + fvp_dot(a, kw) + k_factor * fvp_dot(w, kw), FVP_POINT(w), power));
  }
  assert_ok(fvp_text_append(text, ")"));
}

static char *cubic_case(PetscInt dim, int material, Condition condition) {
  const FvpTensor *k = &conductivities[material].tensor;
  const FvpVector none = {0, 0, 0};
  FVP_SCOPED char *phi = NULL, *source = NULL;
  char *text = NULL;

  append_sum(&phi, dim, 3, 1, none, 0, k);
  append_sum(&source, dim, 1, 0, none, -6, k);
  assert_ok(fvp_text_format(&text, "conductivity: %s\nsource: %s\nexact: %s\nboundaries:\n",
                            conductivities[material].text[dim - 2], source, phi));
  for (int side = 0; side < 2 * dim; side++) {
    const int axis = side / 2, end = side % 2;
    const Condition kind = condition == MIXED ? (Condition)(side % 3) : condition;
    FVP_SCOPED char *flux = NULL;
    append_sum(&flux, dim, 2, 0,
               fvp_scale(end ? 3 : -3, (FvpVector){axis == 0, axis == 1, axis == 2}), 0, k);
    assert_ok(
        fvp_text_append(&text, " side %d: {where: abs(%c - %d) < 1e-9, ", side, "xyz"[axis], end));
    if (kind == VALUE) assert_ok(fvp_text_append(&text, "value: %s}\n", phi));
    if (kind == FLUX) assert_ok(fvp_text_append(&text, "flux: %s}\n", flux));
    if (kind == FILM)
      assert_ok(fvp_text_append(&text, "h: 2 + x, ambient: %s + %s / (2 + x)}\n", phi, flux));
  }
  assert_ok(fvp_text_append(
      &text, "probes: {inside: [0.3, 0.6%s], wall: [1, 0.45%s], corner: [0, 0%s]}\n",
      dim == 3 ? ", 0.7" : "", dim == 3 ? ", 0.7" : "", dim == 3 ? ", 0.7" : ""));
  return text;
}

static PetscReal cubic_at(PetscInt dim, FvpVector x, FvpVector *gradient) {
  PetscReal value = 0;

  *gradient = (FvpVector){0, 0, 0};
  for (int r = 0; r < COUNT(ridges); r++) {
    const PetscReal along = fvp_dot(ridge(r, dim), x) + 0.5;
    value += along * along * along;
    *gradient = fvp_step(*gradient, 3 * along * along, ridge(r, dim));
  }
  return value;
}

/* Takes over the cells. */
static void assert_cubic_is_exact(FvpCells *cells, int material, Condition condition) {
  static const FvpVector probes[] = {{0.3, 0.6, 0.7}, {1, 0.45, 0.7}, {0, 0, 0.7}};
  const PetscInt dim = cells->dim;
  FVP_SCOPED char *text = cubic_case(dim, material, condition), *label = NULL;
  BOUND bound = bind_to_cells(text, cells);
  SOLUTION *solution = solve(&bound, "-flux cubic");
  const FvpMesh *mesh = bound.mesh;
  FvpVector gradient;

  assert_ok(fvp_text_format(&label, "%s in %dD, material %d, condition %d\n", mesh->cells->source,
                            (int)dim, material, condition));
  assert_between(solution->n_reduced, 0, 0, "%s", label);
  assert_between(solution->norms.max, 0, 1e-9, "%s", label);
  assert_between(solution->balance, -1e-11, 1e-11, "%s", label);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    (void)cubic_at(dim, mesh->centroids[c], &gradient);
    assert_between(fvp_norm(fvp_subtract(solution->gradient[c], gradient)), 0, 1e-8, "%s", label);
  }
  const PetscReal level = /* of a floating body */
      condition == FLUX ? solution->phi[0] - cubic_at(dim, mesh->centroids[0], &gradient) : 0;
  for (int p = 0; p < COUNT(probes); p++)
    assert_between(solution->probes[p] - level - cubic_at(dim, probes[p], &gradient), -1e-9, 1e-9,
                   "%s", label);
}

static void a_cubic_its_gradient_and_its_probes_are_exact_under_each_condition(void **state) {
  (void)state;
  for (int material = 0; material < COUNT(conductivities); material++) {
    for (Condition condition = VALUE; condition <= MIXED; condition++) {
      assert_cubic_is_exact(cells_of(QUADS), material, condition);
      assert_cubic_is_exact(cells_of(WARPED_HEXAHEDRA), material, condition);
    }
  }
}

static void a_cubic_is_exact_on_every_kind_of_cell(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) assert_cubic_is_exact(cells_of(kind), 1, MIXED);
}

static void cells_with_too_few_neighbours_are_counted_in_a_warning(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    BOUND bound = bind_built_in(dim == 2 ? "unitsquare_sin" : "unitcube_sin",
                                load_cells("cartesian", 1, dim));
    SOLUTION *solution = solve(&bound, "-flux cubic");
    assert_int_equal(solution->n_reduced, 1);
    assert_true(has_note(solution, FVP_WARNING, "1 of 1 cells lack the neighbours"));
  }
}

/* One layer between insulated walls cannot show z^3, and a solution in x and y does not need it. */
static void a_mesh_one_cell_thick_drops_terms_and_keeps_a_plane_cubic_exact(void **state) {
  static const char *const text = "source: -8 * x\nexact: &exact x^3 + x * y^2 + y\n"
                                  "boundaries: {rim: {where: z > 0.1 && z < 0.9, value: *exact}}\n";

  (void)state;
  for (Kind kind = QUADS; kind <= TRIANGLES; kind++) {
    BOUND bound = bind_to_cells(text, extruded(cells_of(kind), 1));
    SOLUTION *solution = solve(&bound, "-flux cubic");
    assert_int_equal(solution->n_reduced, bound.mesh->n_cells);
    assert_true(has_note(solution, FVP_NOTICE, "lack the neighbours"));
    assert_near(solution->norms.max, 0, 1e-9);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_cubic_its_gradient_and_its_probes_are_exact_under_each_condition),
      cmocka_unit_test(a_cubic_is_exact_on_every_kind_of_cell),
      cmocka_unit_test(cells_with_too_few_neighbours_are_counted_in_a_warning),
      cmocka_unit_test(a_mesh_one_cell_thick_drops_terms_and_keeps_a_plane_cubic_exact),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
