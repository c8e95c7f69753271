/* The solver's own interface, with terms that no case file states:  -lap phi + phi = f  in an
 * insulated square, which only its sink holds. */
#include "solving.h"

#include "operator/phi.h"
#include "solver/solve.h"

static PetscReal exact(FvpVector x) {
  return 2 + cos(M_PI * x.x) * cos(M_PI * x.y);
}

static PetscErrorCode density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                              PetscReal *sources, PetscReal *sinks) {
  (void)terms, (void)c;
  for (PetscInt i = 0; i < rule->n_nodes; i++) {
    const PetscReal phi = exact(rule->nodes[i].point);
    if (sources) sources[i] = 2 * M_PI * M_PI * (phi - 2) + phi;
    if (sinks) sinks[i] = 1;
  }
  return 0;
}

/* The mean error at the centroids. A second solve, from the first one's state, must do nothing. */
static PetscReal error_on(PetscInt n, const char *flux) {
  BOUND bound = bind_to_cells("conductivity: 1", load_cells("perturbed", n, 2));
  FVP_OWNED(fvp_system_destroy) FvpSystem *system = NULL;
  FVP_OWNED(fvp_answer_clear) FvpAnswer answer = {0};
  FVP_OWNED(fvp_phi_destroy) FvpPhi *field = NULL;
  FvpSettings settings = fvp_settings_default();
  FvpTerms terms = fvp_terms_of_problem(bound.problem);
  PetscReal sum = 0;

  terms.density = density;
  terms.is_uniform = NULL;
  terms.has_sinks = PETSC_TRUE;
  assert_ok(fvp_settings_set(&settings, "flux", flux, "flux"));
  assert_ok(fvp_system_create(&terms, &settings, NULL, &system));
  assert_int_equal(system->bodies.levels.n_sets, 0);
  for (int again = 0; again < 2; again++) {
    assert_ok(fvp_solve_linear(system, &terms, (FvpSolveTask){0}, &answer));
    assert_true(answer.convergence.converged);
    assert_int_equal(answer.convergence.n_iterations == 0, again);
  }
  assert_ok(fvp_phi_create(&terms, answer.load, answer.state, &field));
  for (PetscInt c = 0; c < bound.mesh->n_owned; c++)
    sum += fabs(field->phi[c] - exact(bound.mesh->centroids[c]));
  return sum / bound.mesh->n_owned;
}

static void a_sink_holds_an_insulated_body_at_each_schemes_order(void **state) {
  static const struct {
    const char *flux;
    PetscReal order;
  } schemes[] = {{"overrelaxed", 2}, {"custom", 2},  {"cubic", 4},
                 {"hybrid0", 2},     {"hybrid1", 3}, {"hybrid2", 4}};

  (void)state;
  for (int i = 0; i < COUNT(schemes); i++) {
    const PetscReal order =
        log(error_on(12, schemes[i].flux) / error_on(48, schemes[i].flux)) / log(4);
    assert_between(order, schemes[i].order - 0.3, schemes[i].order + 1.1, "%s", schemes[i].flux);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_sink_holds_an_insulated_body_at_each_schemes_order),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
