/* Runs, laws and names in the library, on a wall between x = 0 and x = 1. */
#include "library_fixture.h"

#include "base/memory.h"

#define OWNED_RUN FVP_OWNED(fvpoisson_run_destroy) FvpoissonRun

enum { N = 4, N_CELLS = N * N };

static const char wall[] = "parameters: {hot: 1}\nmesh: cartesian\nn: 4\nconductivity: 2\n"
                           "boundaries: {xmin: {value: 0}, xmax: {value: hot}}\n"
                           "probes: {a.b: [0.25, 0.5]}\n";

static FvpoissonRun *create_run(Fixture *fixture, const char *command, const char *text) {
  FvpoissonRun *run = NULL;

  assert_done(fixture, fvpoisson_run_create(fixture->library, MPI_COMM_WORLD, command, &run));
  if (text) assert_done(fixture, fvpoisson_run_set_case_text(run, "wall.yaml", text));
  return run;
}

static double read_result(Fixture *fixture, const FvpoissonRun *run, const char *path) {
  double value = NAN;
  assert_done(fixture, fvpoisson_run_result(run, path, &value));
  return value;
}

static void a_run_gives_results_by_path_and_fields_in_the_meshs_order(void **state) {
  Fixture *fixture = *state;
  OWNED_RUN *run = create_run(fixture, "solve", wall);
  double phi[N_CELLS], centroids[N_CELLS][3], value;

  assert_bad(fixture, fvpoisson_run_result(run, "phi.max", &value), "not been executed");
  assert_bad(fixture, fvpoisson_run_set(run, "acuracy", "1e-3"), "did you mean -accuracy?");
  assert_done(fixture, fvpoisson_run_set(run, "set", "hot=8"));
  assert_done(fixture, fvpoisson_run_set(run, "bands", NULL));
  assert_done(fixture, fvpoisson_run_execute(run));
  assert_near(read_result(fixture, run, "probes.a.b"), 2, 1e-9);
  assert_near(read_result(fixture, run, "bands.boundaries.xmax.inflow"), 0, 1e-6);
  assert_bad(fixture, fvpoisson_run_result(run, "probes.a", &value), "no result");
  assert_bad(fixture, fvpoisson_run_result(run, "flux", &value), "not a number");
  assert_non_null(strstr(fvpoisson_run_json(run), "\"flux\": \"hybrid1\""));
  assert_non_null(strstr(fvpoisson_run_summary(run), " +- "));
  assert_done(fixture, fvpoisson_run_field(run, "phi", FVPOISSON_WHOLE, phi));
  assert_done(fixture, fvpoisson_mesh_field(fvpoisson_run_mesh(run), "centroid", FVPOISSON_WHOLE,
                                            *centroids));
  for (int c = 0; c < N_CELLS; c++) assert_near(phi[c], 8 * centroids[c][0], 1e-9);
}

static void a_callers_mesh_and_field_serve_a_solve_and_a_study(void **state) {
  static const char layers[] = "fields: {perm: null}\nconductivity: perm\n"
                               "boundaries: {xmin: {value: 0}, xmax: {value: 1}}\n";
  Fixture *fixture = *state;
  double k[N_CELLS], centroids[N_CELLS][3];

  generate(fixture, "cartesian", 2, N);
  assert_done(fixture,
              fvpoisson_mesh_field(fixture->mesh, "centroid", FVPOISSON_WHOLE, *centroids));
  for (int c = 0; c < N_CELLS; c++) k[c] = centroids[c][0] < 0.25 ? 1 : 3;
  for (int study = 0; study < 2; study++) {
    OWNED_RUN *run = create_run(fixture, study ? "study" : "solve", layers);
    assert_done(fixture, fvpoisson_run_set_mesh(run, fixture->mesh));
    assert_done(fixture, fvpoisson_run_set_field(run, "perm", N_CELLS, k));
    assert_done(fixture, fvpoisson_run_execute(run));
    assert_near(read_result(fixture, run, study ? "runs.2.cells" : "cells"),
                study ? 16 * N_CELLS : N_CELLS, 0);
    assert_near(read_result(fixture, run,
                            study ? "runs.2.boundaries.xmax.inflow" : "boundaries.xmax.inflow"),
                2, 1e-8);
  }
}

static void a_problem_serves_a_matrix_and_is_as_it_was_after(void **state) {
  Fixture *fixture = *state;
  OWNED_RUN *run = create_run(fixture, "matrix", NULL);

  fvpoisson_problem_destroy(&fixture->problem);
  assert_done(fixture, fvpoisson_problem_parse(fixture->library, "wall", wall, &fixture->problem));
  assert_done(fixture, fvpoisson_problem_set_parameter(fixture->problem, "hot", "5"));
  assert_done(fixture, fvpoisson_run_set_problem(run, fixture->problem));
  assert_done(fixture, fvpoisson_run_set(run, "terminals", "xmin,xmax"));
  assert_done(fixture, fvpoisson_run_execute(run));
  assert_near(read_result(fixture, run, "matrix"), 2, 0);
  assert_near(read_result(fixture, run, "matrix.0.1"), -2, 1e-9);
  generate(fixture, "cartesian", 2, N);
  solve(fixture);
  assert_near(result(fixture, "boundaries.xmax.inflow", NULL), 10, 1e-9);
  assert_done(fixture, fvpoisson_problem_set_parameter(fixture->problem, "hot", "6"));
  solve(fixture);
  assert_near(result(fixture, "boundaries.xmin.max", NULL), 0, 1e-12);
  assert_near(result(fixture, "inflow", "xmax"), 12, 1e-9);
  assert_near(result(fixture, "setups", NULL), 1, 0);
}

static void a_run_that_falls_short_keeps_its_results(void **state) {
  Fixture *fixture = *state;
  OWNED_RUN *run = create_run(fixture, "solve", NULL);
  const char *const options[][2] = {
      {"case", "unitsquare_sin"}, {"n", "2"}, {"accuracy", "1e-9"}, {"max_cells", "30"}};

  for (int i = 0; i < 4; i++)
    assert_done(fixture, fvpoisson_run_set(run, options[i][0], options[i][1]));
  assert_status(fixture, fvpoisson_run_execute(run), FVPOISSON_SHORT_OF_ACCURACY, "not met");
  assert_near(read_result(fixture, run, "accuracy.met"), 0, 0);
  assert_near(read_result(fixture, run, "boundaries.xmin.inflow"), -2,
              read_result(fixture, run, "bands.boundaries.xmin.inflow"));
  assert_near(fvpoisson_mesh_count(fvpoisson_run_mesh(run), FVPOISSON_WHOLE),
              read_result(fixture, run, "cells"), 0);
}

static int count_down(void *context) {
  return --*(int *)context <= 0;
}

static void count_news(FvpoissonNews news, const char *text, void *context) {
  (void)text;
  ((int *)context)[news]++;
}

static void a_host_can_listen_and_interrupt_and_go_on(void **state) {
  Fixture *fixture = *state;
  OWNED_RUN *run = create_run(fixture, "sweep", wall);
  int turns = 3, heard[4] = {0};

  assert_done(fixture, fvpoisson_run_set(run, "set", "hot=1,2,3,4"));
  assert_done(fixture, fvpoisson_run_set(run, "mesh_size", "1"));
  assert_done(fixture, fvpoisson_run_set(run, "goals", "a.b"));
  fvpoisson_set_interrupt(fixture->library, count_down, &turns);
  assert_status(fixture, fvpoisson_run_execute(run), FVPOISSON_INTERRUPTED, "interrupted");
  assert_string_equal(fvpoisson_run_json(run), "");
  fvpoisson_set_interrupt(fixture->library, NULL, NULL);
  fvpoisson_set_listener(fixture->library, count_news, heard);
  assert_done(fixture, fvpoisson_run_execute(run));
  assert_true(heard[FVPOISSON_WARNING] == 1 && heard[FVPOISSON_NOTICE] == 1);
  assert_near(read_result(fixture, run, "runs.3.probes.a.b"), 1, 1e-9);
}

static int exponential(const double point[3], double t, double phi, double *value, void *broken) {
  (void)point, (void)t;
  *value = exp(phi);
  return *(int *)broken;
}

/* With k = exp(phi), exp(phi) is linear in x. */
static void a_law_may_depend_on_phi_and_may_fail(void **state) {
  Fixture *fixture = *state;
  int broken = 0;
  const FvpoissonLaw law = {exponential, &broken, FVPOISSON_USES_PHI};
  const FvpoissonFunction k = fvpoisson_law(&law);

  generate(fixture, "cartesian", 2, 16);
  assert_done(fixture, fvpoisson_problem_set_conductivity(fixture->problem, NULL, 1, &k));
  assert_done(fixture, fvpoisson_problem_set_value(fixture->problem, "xmin", CONSTANT(0)));
  assert_done(fixture, fvpoisson_problem_set_value(fixture->problem, "xmax", CONSTANT(1)));
  solve(fixture);
  assert_near(result(fixture, "inflow", "xmax"), M_E - 1, 5e-3);
  broken = 1;
  assert_bad(fixture, fvpoisson_solver_solve(fixture->solver), "conductivity");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      LIBRARY_TEST(a_run_gives_results_by_path_and_fields_in_the_meshs_order),
      LIBRARY_TEST(a_callers_mesh_and_field_serve_a_solve_and_a_study),
      LIBRARY_TEST(a_problem_serves_a_matrix_and_is_as_it_was_after),
      LIBRARY_TEST(a_run_that_falls_short_keeps_its_results),
      LIBRARY_TEST(a_host_can_listen_and_interrupt_and_go_on),
      LIBRARY_TEST(a_law_may_depend_on_phi_and_may_fail),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
