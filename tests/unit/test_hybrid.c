/* The hybrid scheme meets polynomials on every kind of cell, and keeps the operator's contract. */
#include "odd_cells.h"

#include "operator/phi.h"

#define PHI FVP_OWNED(fvp_phi_destroy) FvpPhi

/* A case whose solution is  s^p + t^p  for two linear functions, with a value, a flux and a film.
 */
static void write_polynomial(PetscInt dim, int p, char *text, size_t size) {
  const FvpTensor k = {2, 1, 3, 0.5, 0.1, 0.2};
  const FvpVector a = {0.5, 1, dim == 3 ? -0.5 : 0}, b = {1, -0.5, dim == 3 ? 0.25 : 0};
  const FvpVector ka = fvp_tensor_apply(&k, a), kb = fvp_tensor_apply(&k, b);
  const char *s = "(2 + x / 2 + y - z / 2)", *t = "(2 + x - y / 2 + z / 4)";
  char u[128], source[256], along_x[256], along_y[256];
  const char *pair = "(%d * (%.17g * %s^(%d) + %.17g * %s^(%d)))";

  snprintf(u, sizeof u, "(%s^%d + %s^%d)", s, p, t, p);
  snprintf(source, sizeof source, pair, -p * (p - 1), fvp_dot(a, ka), s, p - 2, fvp_dot(b, kb), t,
           p - 2);
  snprintf(along_x, sizeof along_x, pair, p, ka.x, s, p - 1, kb.x, t, p - 1);
  snprintf(along_y, sizeof along_y, pair, p, ka.y, s, p - 1, kb.y, t, p - 1);
  snprintf(text, size,
           "conductivity: [[2, 0.5, 0.1], [0.5, 1, 0.2], [0.1, 0.2, 3]]\nexact: %s\nsource: %s\n"
           "boundaries:\n default: {value: %s}\n right: {where: x > 1 - 1e-9, flux: %s}\n"
           " top: {where: y > 1 - 1e-9, h: 7, ambient: %s + %s / 7}\n",
           u, source, u, along_x, u, along_y);
}

/* Takes over the cells. */
static void assert_meets(int degree, int power, FvpCells *cells, double tolerance) {
  char text[2048];

  write_polynomial(cells->dim, power, text, sizeof text);
  BOUND bound = bind_to_cells(text, cells);
  SOLUTION *solution = solve(&bound, "-flux hybrid%d -tol 1e-12", degree);
  assert_between(solution->norms.max / pow(3, power), 0, tolerance, "degree %d on %s in %dD\n",
                 degree, bound.mesh->cells->source, (int)bound.mesh->dim);
}

static void degree_m_meets_polynomials_of_one_degree_more_on_flat_cells(void **state) {
  (void)state;
  for (int m = 0; m <= 2; m++) {
    for (Kind kind = 0; kind < N_KINDS; kind++)
      if (kind != WARPED_HEXAHEDRA && kind != WARPED_PYRAMIDS)
        assert_meets(m, m + 1, cells_of(kind), 1e-11);
    assert_meets(m, m + 1, pyramids_of(load_cells("cartesian", 2, 3)), 1e-11);
    assert_meets(m, m + 1, extruded(cells_of(QUADS), 1), 1e-11);
    assert_meets(m, m + 1, load_cells("cartesian", 1, 3), 1e-11);
  }
}

/* The mild mesh has a fiftieth of the generator's warp, so its sides stay whole above degree 0. */
static void a_linear_field_is_met_on_warped_cells(void **state) {
  (void)state;
  for (int m = 0; m <= 2; m++) {
    FvpCells *mild = load_cells("perturbed", 3, 3);
    for (FvpVector *v = mild->vertices; v < mild->vertices + mild->n_vertices; v++) {
      const FvpVector site = {round(3 * v->x) / 3, round(3 * v->y) / 3, round(3 * v->z) / 3};
      *v = fvp_step(site, 0.02, fvp_subtract(*v, site));
    }
    assert_meets(m, 1, mild, 1e-11);
    assert_meets(m, 1, load_cells("perturbed", 3, 3), 1e-11);
    assert_meets(m, 1, pyramids_of(load_cells("perturbed", 2, 3)), 1e-11);
  }
}

static void the_filter_of_thin_cells_leaves_polynomials_alone(void **state) {
  (void)state;
  for (int m = 1; m <= 2; m++)
    for (Kind kind = QUADS; kind <= TRIANGLES; kind++)
      assert_meets(m, m + 1, shifted(flattened(cells_of(kind), 1e-3, 0), (FvpVector){0, 0.999, 0}),
                   1e-9);
}

static void a_varying_k_meets_a_linear_field(void **state) {
  static const char *const text = "conductivity: 1 + x\nsource: -1\nexact: &u x + y\n"
                                  "boundaries: {default: {value: *u}}\n";
  static const Kind kinds[] = {TRIANGLES, HOOKS, TETRAHEDRA, PRISMS};

  (void)state;
  for (int i = 0; i < COUNT(kinds); i++) {
    BOUND bound = bind_to_cells(text, cells_of(kinds[i]));
    SOLUTION *solution = solve(&bound, "-flux hybrid1 -tol 1e-12");
    assert_near(solution->norms.max, 0, 1e-11);
  }
}

/* An operator with its load, and room for a state and its flows. */
typedef struct {
  FvpOperator *discrete;
  FvpLoad *load;
  PetscInt n;
  PetscReal *x, *y, *rows, *walls, *supplies;
} Bench;

static void clear_bench(Bench *bench) {
  fvp_load_destroy(&bench->load);
  fvp_operator_destroy(&bench->discrete);
  free(bench->x);
}

static Bench make_bench(const FvpTerms *terms, int degree) {
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  const FvpMesh *mesh = terms->problem->mesh;
  FvpSettings settings = fvp_settings_default();
  Bench bench = {0};

  settings.flux = &fvp_flux_hybrid[degree];
  assert_ok(fvp_operator_create(terms, &settings, &notes, &bench.discrete));
  assert_ok(fvp_operator_load(bench.discrete, terms, NULL, &bench.load));
  bench.n = fvp_operator_unknowns(bench.discrete).n_unknowns;
  assert_ok(
      fvp_memory_zeroed(3 * bench.n + mesh->n_boundary + mesh->n_owned, sizeof *bench.x, &bench.x));
  bench.y = bench.x + bench.n;
  bench.rows = bench.y + bench.n;
  bench.walls = bench.rows + bench.n;
  bench.supplies = terms->has_sinks ? bench.walls + mesh->n_boundary : NULL;
  return bench;
}

static void find_flows(const Bench *bench) {
  assert_ok(fvp_operator_residual(bench->discrete, bench->load, (FvpState){bench->x, NULL},
                                  (FvpFlows){bench->rows, bench->walls, bench->supplies}));
}

static void a_uniform_field_at_its_walls_value_moves_exactly_nothing(void **state) {
  static const char *const text = "conductivity: exp(50 * x)\nboundaries:\n"
                                  " xmin: {value: 230.1}\n xmax: {h: 1e9 + y, ambient: 230.1}\n";
  BOUND bound = bind_to_cells(text, load_cells("perturbed", 3, 3));
  const FvpTerms terms = fvp_terms_of_problem(bound.problem);

  (void)state;
  for (int m = 0; m <= 2; m++) {
    FVP_OWNED(clear_bench) Bench bench = make_bench(&terms, m);
    for (PetscInt i = 0; i < bench.n; i += fvp_operator_unknowns(bench.discrete).stride)
      bench.x[i] = 230.1;
    find_flows(&bench);
    for (PetscInt i = 0; i < bench.n; i++) assert_true(bench.rows[i] == 0);
    for (PetscInt b = 0; b < bound.mesh->n_boundary; b++) assert_true(bench.walls[b] == 0);
  }
}

static PetscErrorCode quadratic(void *context, PetscInt c, FvpVector x, PetscReal *value) {
  (void)context, (void)c;
  *value = 5 + x.x * x.x + x.x * x.y;
  return 0;
}

/* The sink 3 + x, and the source that keeps the quadratic with k = 1. */
static PetscErrorCode reacting(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                               PetscReal *sources, PetscReal *sinks) {
  (void)terms;
  for (PetscInt q = 0; q < rule->n_nodes; q++) {
    const FvpVector x = rule->nodes[q].point;
    PetscReal value;
    PetscCall(quadratic(NULL, c, x, &value));
    if (sinks) sinks[q] = 3 + x.x;
    if (sources) sources[q] = (3 + x.x) * value - 2;
  }
  return 0;
}

static FvpTerms reacting_terms(const FvpProblem *problem) {
  FvpTerms terms = fvp_terms_of_problem(problem);

  terms.density = reacting;
  terms.has_sinks = PETSC_TRUE;
  terms.is_uniform = NULL;
  return terms;
}

static void a_polynomial_with_a_sink_leaves_no_residual(void **state) {
  static const Kind kinds[] = {TRIANGLES, HOOKS, TETRAHEDRA, PRISMS};

  (void)state;
  for (int i = 0; i < COUNT(kinds); i++) {
    BOUND bound =
        bind_to_cells("boundaries: {default: {value: 5 + x^2 + x * y}}", cells_of(kinds[i]));
    const FvpTerms terms = reacting_terms(bound.problem);
    FVP_OWNED(clear_bench) Bench bench = make_bench(&terms, 1 + i % 2);
    PHI *field = NULL;
    PetscReal exact;

    assert_ok(fvp_phi_project(bench.discrete, quadratic, NULL, bench.x));
    find_flows(&bench);
    assert_ok(fvp_phi_create(&terms, bench.load, (FvpState){bench.x, NULL}, &field));
    for (PetscInt j = 0; j < bench.n; j++) assert_near(bench.rows[j], 0, 1e-11);
    for (PetscInt c = 0; c < bound.mesh->n_owned; c++) {
      const FvpVector x = bound.mesh->centroids[c];
      assert_ok(quadratic(NULL, c, x, &exact));
      assert_near(field->phi[c], exact, 1e-11);
      assert_near(field->gradient[c].x, 2 * x.x + x.y, 1e-10);
      assert_near(bench.supplies[c], -2 * bound.mesh->volumes[c], 1e-11);
    }
  }
}

static PetscReal sum(PetscInt n, PetscInt stride, const PetscReal *values) {
  PetscReal total = 0;
  for (PetscInt i = 0; i < n; i += stride) total += values[i];
  return total;
}

static void any_state_is_conserved_and_the_product_is_the_symmetric_fall_of_the_rows(void **state) {
  static const char *const text = "boundaries: {xmin: {value: y}, ymax: {h: 2 + x, ambient: x}}";
  BOUND bound = bind_to_cells(text, load_cells("perturbed", 3, 3));
  const FvpPointTerm point = {.cell = 4, .point = bound.mesh->centroids[4], .power = 0.7};
  FvpTerms terms = reacting_terms(bound.problem);

  (void)state;
  terms.n_points = 1;
  terms.points = &point;
  for (int m = 0; m <= 2; m++) {
    FVP_OWNED(clear_bench) Bench bench = make_bench(&terms, m);
    FVP_SCOPED PetscReal *fall = calloc(bench.n, sizeof *fall);
    const PetscInt n = bench.n;

    for (PetscInt i = 0; i < n; i++) bench.x[i] = sin(i), bench.y[i] = cos(3.0 * i);
    find_flows(&bench);
    assert_near(sum(n, fvp_operator_unknowns(bench.discrete).stride, bench.rows),
                sum(bound.mesh->n_boundary, 1, bench.walls) +
                    sum(bound.mesh->n_owned, 1, bench.supplies),
                1e-10);
    assert_ok(fvp_operator_multiply(bench.discrete, bench.x, fall));
    const PetscReal y_x = fvp_dense_dot(n, bench.y, fall);
    assert_ok(fvp_operator_multiply(bench.discrete, bench.y, fall));
    assert_near(fvp_dense_dot(n, bench.x, fall), y_x, 1e-9);
    for (PetscInt i = 0; i < n; i++) fall[i] -= bench.rows[i], bench.x[i] += bench.y[i];
    find_flows(&bench);
    for (PetscInt i = 0; i < n; i++) assert_near(bench.rows[i], -fall[i], 1e-11);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(degree_m_meets_polynomials_of_one_degree_more_on_flat_cells),
      cmocka_unit_test(a_linear_field_is_met_on_warped_cells),
      cmocka_unit_test(the_filter_of_thin_cells_leaves_polynomials_alone),
      cmocka_unit_test(a_varying_k_meets_a_linear_field),
      cmocka_unit_test(a_uniform_field_at_its_walls_value_moves_exactly_nothing),
      cmocka_unit_test(a_polynomial_with_a_sink_leaves_no_residual),
      cmocka_unit_test(any_state_is_conserved_and_the_product_is_the_symmetric_fall_of_the_rows),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
