/* The gradient schemes against Syrakos et al., Phys. Fluids 29, 127103 (2017). */
#include "grids.h"

#include "mesh/geometry/quality.h"
#include "operator/cell/differentiate.h"
#include "run/study/gradient_error.h"

/* A built-in case on a generated mesh. */
typedef struct {
  FvpCase *spec;
  FvpMesh *mesh;
  FvpProblem *problem;
} Trial;

/* "wavy" is a smooth image of the Cartesian grid, skewed, uneven and with curved sides. */
static FvpCells *make_grid(const char *grid, PetscInt n, PetscInt dim) {
  if (strcmp(grid, "wavy") != 0) return generate_cells(grid, n, dim, 1);

  FvpCells *cells = generate_cells("cartesian", n, dim, 1);
  for (FvpVector *p = cells->vertices; p < cells->vertices + cells->n_vertices; p++)
    *p = (FvpVector){p->x + 0.2 * p->x * p->x - 0.08 * sin(2 * M_PI * p->y),
                     p->y + 0.2 * p->y * p->y + 0.08 * sin(2 * M_PI * p->x), 0};
  return cells;
}

static void set_case(Trial *trial, const char *name) {
  fvp_problem_destroy(&trial->problem);
  fvp_case_destroy(&trial->spec);
  assert_ok(fvp_case_load(PETSC_COMM_SELF, name, &trial->spec));
  assert_ok(fvp_problem_create(trial->mesh, trial->spec, &trial->problem));
}

static Trial start_trial(const char *case_name, const char *grid, PetscInt n, PetscInt dim) {
  Trial trial = {0};
  FvpCells *cells = make_grid(grid, n, dim);

  assert_ok(fvp_mesh_create(PETSC_COMM_SELF, &cells, fvp_gradient_vertex.halo_depth, &trial.mesh));
  set_case(&trial, case_name);
  return trial;
}

static void clear_trial(Trial *trial) {
  fvp_problem_destroy(&trial->problem);
  fvp_mesh_destroy(&trial->mesh);
  fvp_case_destroy(&trial->spec);
}

static FvpGradientChoice choose(const char *scheme, FvpWeights weights) {
  FvpGradientChoice choice = {.weights = weights};

  assert_true(fvp_gradient_choose(scheme, &choice));
  return choice;
}

static FvpNorms weighted_error(const Trial *trial, const char *scheme, FvpWeights weights) {
  const FvpGradientChoice choice = choose(scheme, weights);
  FvpNorms norms;

  assert_ok(fvp_gradient_error_measure(trial->problem, &choice, &norms));
  return norms;
}

static FvpNorms error_of(const Trial *trial, const char *scheme) {
  return weighted_error(trial, scheme, FVP_WEIGHTS_DISTANCE);
}

/* Of the exact solution, in each cell. The caller frees it. */
static FvpVector *gradient_of(const Trial *trial, const char *scheme) {
  const FvpMesh *mesh = trial->mesh;
  const FvpGradientChoice choice = choose(scheme, FVP_WEIGHTS_DISTANCE);
  FVP_SCOPED PetscReal *phi = calloc(mesh->n_owned, sizeof *phi);
  FvpVector *gradient = calloc(mesh->n_owned, sizeof *gradient);

  for (PetscInt c = 0; c < mesh->n_owned; c++)
    phi[c] = fvp_function_value(trial->spec->exact, mesh->centroids[c]);
  assert_ok(fvp_differentiate(trial->problem, &choice, phi, gradient));
  return gradient;
}

/* A row of the closing table: the orders of the mean and maximum errors in its three columns, and
 * two meshes fine enough to show them. */
typedef struct {
  const char *grid;
  PetscInt coarse, fine;
  int orders[3][2];
} Row;

static void assert_orders(Row row) {
  static const struct {
    const char *name;
    int column;
  } schemes[] = {{"d0", 0},   {"ls0", 1}, {"ls1", 1},  {"ls2", 1},
                 {"dinf", 1}, {"dx", 1},  {"ls1.5", 2}};
  FVP_OWNED(clear_trial) Trial coarse = start_trial("unitsquare_tanh", row.grid, row.coarse, 2);
  FVP_OWNED(clear_trial) Trial fine = start_trial("unitsquare_tanh", row.grid, row.fine, 2);
  const PetscReal step = log((PetscReal)row.fine / row.coarse);
  const PetscBool by_volume = !strcmp(row.grid, "composite");

  for (size_t s = 0; s < sizeof schemes / sizeof *schemes; s++) {
    const FvpNorms a = error_of(&coarse, schemes[s].name), b = error_of(&fine, schemes[s].name);
    const PetscReal mean = log(by_volume ? a.volume_mean / b.volume_mean : a.mean / b.mean) / step;
    const PetscReal max = log(a.max / b.max) / step;
    const int *orders = row.orders[schemes[s].column];
    if (!(fabs(mean - orders[0]) < 0.25 && fabs(max - orders[1]) < 0.25))
      fail_msg("%s has orders %.2f and %.2f, not %d and %d", schemes[s].name, mean, max, orders[0],
               orders[1]);
  }
}

static void cartesian_grids_give_the_published_orders(void **state) {
  (void)state;
  assert_orders((Row){"cartesian", 32, 64, {{2, 1}, {2, 1}, {2, 2}}});
}

static void smooth_grids_give_the_published_orders(void **state) {
  (void)state;
  assert_orders((Row){"wavy", 64, 128, {{2, 1}, {2, 1}, {2, 2}}});
}

static PetscReal largest_error_off_the_corners(const Trial *trial, const char *scheme) {
  FVP_SCOPED FvpVector *gradient = gradient_of(trial, scheme);
  PetscReal largest = 0;

  for (PetscInt c = 0; c < trial->mesh->n_owned; c++) {
    const FvpVector p = trial->mesh->centroids[c];
    FvpVector exact;
    if (hypot(p.x - round(p.x), p.y - round(p.y)) < 0.1) continue;
    assert_ok(fvp_problem_exact_gradient(trial->problem, c, &exact));
    largest = fmax(largest, fvp_norm(fvp_subtract(gradient[c], exact)));
  }
  return largest;
}

/* Its mapping is singular at the four corners, where the skewness does not fall with h. */
static void the_elliptic_grid_is_smooth_but_for_its_corners(void **state) {
  const char *const schemes[] = {"d0", "ls0", "ls1", "dx", "ls1.5"};
  FVP_OWNED(clear_trial) Trial coarse = start_trial("unitsquare_tanh", "elliptic", 128, 2);
  FVP_OWNED(clear_trial) Trial fine = start_trial("unitsquare_tanh", "elliptic", 256, 2);

  (void)state;
  for (int s = 0; s < 5; s++)
    assert_near(log2(error_of(&coarse, schemes[s]).mean / error_of(&fine, schemes[s]).mean), 2,
                0.25);
  assert_near(log2(largest_error_off_the_corners(&coarse, "d0") /
                   largest_error_off_the_corners(&fine, "d0")),
              1, 0.25);
}

static void locally_distorted_grids_give_the_published_orders(void **state) {
  (void)state;
  assert_orders((Row){"composite", 32, 64, {{1, 0}, {2, 1}, {2, 1}}});
}

static void arbitrary_grids_give_the_published_orders(void **state) {
  (void)state;
  assert_orders((Row){"perturbed", 32, 128, {{0, 0}, {1, 1}, {1, 1}}});
}

static void the_linear_field_on_the_perturbed_grid_is_as_published(void **state) {
  const char *const exact[] = {"dinf", "dx", "dv", "tg", "ls"};
  FVP_OWNED(clear_trial) Trial trial = start_trial("unitsquare_linear", "perturbed", 256, 2);
  FvpQuality quality;

  (void)state;
  assert_ok(fvp_quality_measure(trial.mesh, &quality, NULL));
  assert_near(quality.measures[FVP_SKEWNESS].mean / 0.0515, 1, 0.03);
  assert_near(quality.measures[FVP_UNEVENNESS].mean / 0.0515, 1, 0.03);
  assert_near(error_of(&trial, "d0").mean / 0.231, 1, 0.03);
  assert_near(error_of(&trial, "d1").mean / 0.0185, 1, 0.03);
  for (int s = 0; s < 5; s++) assert_near(error_of(&trial, exact[s]).max, 0, 1e-11);
}

/* The paper leaves out the amplitude of this grid's sides, so the grids are not quite the same. */
static void the_elliptic_grid_gives_the_published_tables(void **state) {
  static const struct {
    PetscInt n;
    PetscReal skewness, unevenness, linear_d0, linear_d1, quadratic_d0, quadratic_ls;
  } rows[] = {{8, 5.68e-2, 8.00e-2, 1.86e-1, 1.90e-2, 2.20e-1, 5.81e-2},
              {16, 3.03e-2, 4.83e-2, 6.93e-2, 4.80e-3, 8.38e-2, 2.24e-2},
              {32, 1.64e-2, 2.70e-2, 2.41e-2, 8.91e-4, 2.84e-2, 7.43e-3},
              {64, 8.44e-3, 1.43e-2, 7.72e-3, 1.16e-4, 8.99e-3, 2.05e-3},
              {128, 4.29e-3, 7.41e-3, 2.32e-3, 1.43e-5, 2.66e-3, 5.28e-4}};

  (void)state;
  for (size_t r = 0; r < sizeof rows / sizeof *rows; r++) {
    const PetscInt n = rows[r].n;
    FVP_OWNED(clear_trial) Trial trial = start_trial("unitsquare_linear", "elliptic", n, 2);
    FvpQuality quality;
    assert_ok(fvp_quality_measure(trial.mesh, &quality, NULL));
    assert_near(quality.measures[FVP_SKEWNESS].mean / rows[r].skewness, 1, 0.05);
    assert_near(quality.measures[FVP_UNEVENNESS].mean / rows[r].unevenness, 1, 0.05);
    assert_near(error_of(&trial, "d0").mean / rows[r].linear_d0, 1, 0.05);
    assert_near(log(error_of(&trial, "d1").mean / rows[r].linear_d1), 0, log(3));
    assert_near(error_of(&trial, "dinf").mean + error_of(&trial, "ls1.5").mean, 0, 1e-12);
    set_case(&trial, "unitsquare_quadratic");
    assert_near(error_of(&trial, "d0").mean / rows[r].quadratic_d0, 1, 0.05);
    assert_near(error_of(&trial, "ls1.5").mean / rows[r].quadratic_ls, 1, 0.05);
  }
}

/* The fine cell's coarse neighbour lies at (3/2, -1/2) h, and the field's gradient is (1, 2). */
static void d0_mixes_the_derivatives_beside_a_level_interface(void **state) {
  const PetscReal h = 1.0 / 32;
  const FvpVector place = {0.75 - h / 2, 0.5 + 3 * h / 2, 0};
  FVP_OWNED(clear_trial) Trial trial = start_trial("unitsquare_linear", "composite", 16, 2);
  FVP_SCOPED FvpVector *gradient = gradient_of(&trial, "d0");
  PetscReal beside = NAN, mirrored = NAN;

  (void)state;
  for (PetscInt c = 0; c < trial.mesh->n_owned; c++) {
    const FvpVector offset = fvp_subtract(trial.mesh->centroids[c], place);
    if (fvp_norm(offset) < h / 4) beside = gradient[c].x;
    if (fvp_norm(fvp_add(offset, (FvpVector){0, h, 0})) < h / 4) mirrored = gradient[c].x;
  }
  assert_near(beside, 0.95 * 1 - 0.15 * 2, 1e-12);
  assert_near(mirrored, 0.95 * 1 + 0.15 * 2, 1e-12);
}

static void interface_and_area_weights_lower_the_error_on_composite_grids(void **state) {
  (void)state;
  for (PetscInt dim = 2; dim <= 3; dim++) {
    FVP_OWNED(clear_trial)
    Trial trial = dim == 2 ? start_trial("unitsquare_tanh", "composite", 32, 2)
                           : start_trial("unitcube_sin", "composite", 8, 3);
    const FvpNorms plain = error_of(&trial, "ls1.5");
    for (FvpWeights weights = FVP_WEIGHTS_INTERFACE; weights <= FVP_WEIGHTS_AREA; weights++) {
      const FvpNorms weighted = weighted_error(&trial, "ls1.5", weights);
      assert_true(weighted.mean < plain.mean && weighted.volume_mean < plain.volume_mean);
    }
  }
}

static void ls0_misses_a_curved_boundary_layer_and_d0_does_not(void **state) {
  FVP_OWNED(clear_trial) Trial trial = start_trial("boundary_layer", "curved", 32, 2);
  FVP_SCOPED FvpVector *unweighted = gradient_of(&trial, "ls0");
  FVP_SCOPED FvpVector *gauss = gradient_of(&trial, "d0");
  PetscReal mean = 0;

  (void)state;
  for (PetscInt c = 0; c < trial.mesh->n_owned; c++) {
    const PetscReal exact = 1000 / fvp_norm(trial.mesh->centroids[c]);
    mean += fvp_norm(unweighted[c]) / exact / trial.mesh->n_owned;
    assert_near(fvp_norm(gauss[c]) / exact, 1, 0.01);
  }
  assert_near(mean, 0, 0.05);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cartesian_grids_give_the_published_orders),
      cmocka_unit_test(smooth_grids_give_the_published_orders),
      cmocka_unit_test(the_elliptic_grid_is_smooth_but_for_its_corners),
      cmocka_unit_test(locally_distorted_grids_give_the_published_orders),
      cmocka_unit_test(arbitrary_grids_give_the_published_orders),
      cmocka_unit_test(the_linear_field_on_the_perturbed_grid_is_as_published),
      cmocka_unit_test(the_elliptic_grid_gives_the_published_tables),
      cmocka_unit_test(d0_mixes_the_derivatives_beside_a_level_interface),
      cmocka_unit_test(interface_and_area_weights_lower_the_error_on_composite_grids),
      cmocka_unit_test(ls0_misses_a_curved_boundary_layer_and_d0_does_not),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
