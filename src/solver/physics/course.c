#include "solver/physics/course.h"

#include "base/text.h"
#include "linear/reals.h"

static void collect_costs(FvpPhysics *physics) {
  FvpCosts *sum = &physics->costs;

  if (!physics->system) return;
  const FvpCosts more = physics->system->costs;
  *sum = (FvpCosts){sum->stencils + more.stencils,     sum->preconditioner + more.preconditioner,
                    sum->products + more.products,     sum->steps + more.steps,
                    sum->n_products + more.n_products, sum->n_outer + more.n_outer,
                    sum->n_inner + more.n_inner};
  physics->system->costs = (FvpCosts){0};
}

FvpCosts fvp_physics_take_costs(FvpPhysics *physics) {
  collect_costs(physics);
  const FvpCosts costs = physics->costs;
  physics->costs = (FvpCosts){.stencils = costs.stencils, .preconditioner = costs.preconditioner};
  return costs;
}

static void forget_solve(FvpPhysics *physics) {
  fvp_phi_destroy(&physics->phi);
  fvp_answer_release(&physics->answer);
  fvp_conductors_clear(&physics->conductors);
  physics->stale_sinks = PETSC_FALSE;
}

void fvp_physics_drop_system(FvpPhysics *physics) {
  collect_costs(physics);
  forget_solve(physics);
  fvp_system_destroy(&physics->system);
}

void fvp_physics_clear(FvpPhysics *physics) {
  fvp_physics_drop_system(physics);
  fvp_answer_clear(&physics->answer);
  fvp_profile_clear(&physics->profile);
  fvp_notes_clear(&physics->advice);
  *physics = (FvpPhysics){0};
}

static PetscErrorCode agree_on_lags(FvpPhysics *physics) {
  int lags = physics->linearisation.lags;

  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &lags, 1, MPI_INT, MPI_MAX, physics->problem->mesh->comm));
  physics->linearisation.lags = (PetscBool)lags;
  return 0;
}

static PetscErrorCode renew_sinks(FvpPhysics *physics) {
  PetscBool done;

  forget_solve(physics);
  const PetscErrorCode code = fvp_system_change_sinks(physics->system, &physics->terms, &done);
  if (code || !done) fvp_physics_drop_system(physics);
  return code ? code : agree_on_lags(physics);
}

PetscErrorCode fvp_physics_prepare(FvpPhysics *physics) {
  const PetscBool first = physics->n_systems == 0;

  physics->terms = fvp_linearisation_terms(physics->problem, &physics->linearisation);
  if (physics->system && physics->stale_sinks) PetscCall(renew_sinks(physics));
  physics->stale_sinks = PETSC_FALSE;
  if (physics->system) return 0;
  PetscCall(fvp_system_create(&physics->terms, physics->settings, first ? &physics->advice : NULL,
                              &physics->system));
  physics->n_systems++;
  PetscCall(agree_on_lags(physics));
  return physics->factorised ? fvp_system_factorise(physics->system) : 0;
}

PetscErrorCode fvp_physics_solve_linear(FvpPhysics *physics, FvpSolveTask task) {
  FvpAnswer *answer = &physics->answer;
  FvpPhiFunction *guess = physics->guess;

  physics->guess = NULL;
  fvp_phi_destroy(&physics->phi);
  if (guess && !answer->state.high) {
    FVP_ALLOC(physics->system->unknowns.n_unknowns, &answer->state.high);
    PetscCall(fvp_phi_project(physics->system->discrete, guess, physics->guess_context,
                              answer->state.high));
  }
  PetscCall(
      fvp_conductors_solve(&physics->conductors, physics->system, &physics->terms, task, answer));
  physics->factorised = physics->system->factorised;
  PetscCall(agree_on_lags(physics));
  return fvp_phi_create(&physics->terms, answer->load, answer->state, &physics->phi);
}

PetscErrorCode fvp_physics_respond(FvpPhysics *physics, FvpTerms *terms, PetscReal tol,
                                   FvpProfile *result, PetscBool *solved) {
  FVP_OWNED(fvp_answer_clear) FvpAnswer answer = {0};
  FVP_OWNED(fvp_phi_destroy) FvpPhi *field = NULL;

  PetscCall(fvp_conductors_solve(&physics->conductors, physics->system, terms,
                                 (FvpSolveTask){.tol = tol}, &answer));
  *solved = answer.convergence.converged;
  if (!*solved) return 0;
  PetscCall(fvp_phi_create(terms, answer.load, answer.state, &field));
  return fvp_profile_take(result, field);
}

PetscErrorCode fvp_physics_integrate(const FvpPhysics *physics, const FvpTerms *terms,
                                     FvpIntegral *total) {
  FVP_OWNED(fvp_load_destroy) FvpLoad *load = NULL;
  long double sum = 0;
  PetscReal size = 0;

  PetscCall(fvp_operator_load(physics->system->discrete, terms, NULL, &load));
  for (PetscInt c = 0; c < physics->problem->mesh->n_owned; c++) {
    sum += load->sources[c];
    size += fabs(load->sources[c]);
  }
  *total = (FvpIntegral){(PetscReal)sum, size, 0};
  return fvp_reals_sum(physics->problem->mesh->comm, FVP_N_REALS(*total), total);
}

PetscErrorCode fvp_physics_fail(FvpPhysics *physics, const char *format, ...) {
  char text[2 * FVP_MESSAGE_SIZE];
  va_list values;

  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  physics->answer.convergence.converged = PETSC_FALSE;
  return fvp_text_format(&physics->answer.convergence.failure, "%s", text);
}
