#include "solver/physics/physics.h"

#include "solver/data/audit.h"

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

void fvp_physics_drop_system(FvpPhysics *physics) {
  collect_costs(physics);
  fvp_phi_destroy(&physics->phi);
  fvp_answer_release(&physics->answer);
  fvp_system_destroy(&physics->system);
}

void fvp_physics_clear(FvpPhysics *physics) {
  fvp_physics_drop_system(physics);
  fvp_answer_clear(&physics->answer);
  fvp_notes_clear(&physics->advice);
  *physics = (FvpPhysics){0};
}

PetscErrorCode fvp_physics_prepare(FvpPhysics *physics) {
  if (physics->system) return 0;
  fvp_notes_clear(&physics->advice);
  physics->n_systems++;
  return fvp_system_create(&physics->terms, physics->settings, &physics->advice, &physics->system);
}

static PetscErrorCode take_guess(FvpPhysics *physics) {
  FvpPhiFunction *guess = physics->guess;

  physics->guess = NULL;
  fvp_phi_destroy(&physics->phi);
  fvp_answer_clear(&physics->answer);
  if (!guess) return 0;
  FVP_ALLOC(physics->system->unknowns.n_unknowns, &physics->answer.state.high);
  return fvp_phi_project(physics->system->discrete, guess, physics->guess_context,
                         physics->answer.state.high);
}

PetscErrorCode fvp_physics_solve(FvpPhysics *physics, FvpNotes *notes) {
  FvpAnswer *answer = &physics->answer;

  physics->terms = fvp_terms_of_problem(physics->problem);
  PetscCall(fvp_physics_prepare(physics));
  fvp_journal_enter(physics->settings->journal, FVP_PHASE_SOLVE);
  PetscCall(fvp_notes_copy(notes, &physics->advice));
  PetscCall(take_guess(physics));
  PetscCall(fvp_solve_linear(physics->system, &physics->terms, (FvpSolveTask){0, notes}, answer));
  PetscCall(fvp_audit_warn(physics->system, &physics->terms, answer->load, notes));
  return fvp_phi_create(&physics->terms, answer->load, answer->state, &physics->phi);
}
