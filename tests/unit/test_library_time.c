/* A transient problem in the library. */
#include "library_fixture.h"

/* Uniform, so  (1 + phi) dphi/dt = load,  and at t = 1  phi = sqrt(1 + 2 load) - 1. */
static const char lump[] = "parameters: {load: 4}\nconductivity: 1\ncapacity: 1 + phi\n"
                           "source: load\ninitial: 0\ntransient: {end: 1}\n"
                           "boundaries: {default: insulated}\nprobes: {p: [0.5, 0.5]}\n";

static void each_solve_starts_again_from_the_initial_state(void **state) {
  Fixture *fixture = *state;

  fvpoisson_problem_destroy(&fixture->problem);
  assert_done(fixture, fvpoisson_problem_parse(fixture->library, "lump", lump, &fixture->problem));
  generate(fixture, "perturbed", 2, 4);
  solve(fixture);
  assert_near(result(fixture, "probes.p", NULL), 2, 1e-7);
  assert_near(result(fixture, "transient.balance", NULL), 0, 1e-8);
  assert_done(fixture, fvpoisson_problem_set_parameter(fixture->problem, "load", "12"));
  solve(fixture);
  assert_near(result(fixture, "probes.p", NULL), 4, 1e-7);
  assert_done(fixture, fvpoisson_solver_set(fixture->solver, "flux", "hybrid"));
  assert_done(fixture, fvpoisson_problem_set_source(fixture->problem, NULL, FORMULA("3 * t")));
  solve(fixture);
  assert_near(result(fixture, "probes.p", NULL), 1, 1e-3);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      LIBRARY_TEST(each_solve_starts_again_from_the_initial_state),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
