#include "solver/physics/physics.h"

#include "solver/data/audit.h"
#include "solver/physics/first_guess.h"
#include "solver/physics/nonlinear.h"
#include "solver/physics/stability.h"

static PetscErrorCode solve_nonlinear(FvpPhysics *physics, FvpNotes *notes) {
  FvpProblem *problem = physics->problem;
  const FvpNonlinearTask task = {
      .t = problem->moment.t, .tol = fvp_nonlinear_tol(physics), .notes = notes};

  if (!physics->profile.numbers)
    PetscCall(fvp_profile_create(problem->mesh, physics->settings->flux, &physics->profile));
  PetscCall(fvp_first_guess(physics));
  PetscCall(fvp_nonlinear_solve(physics, task));
  if (physics->answer.convergence.converged && physics->linearisation.lags)
    PetscCall(fvp_stability_check(physics));
  if (!physics->answer.convergence.converged) return 0;
  fvp_problem_watch_guess(problem);
  return fvp_problem_warn_of_guess(problem, notes);
}

/* The linearised source holds the solution's own shape, so the audit takes the plain one. */
PetscErrorCode fvp_physics_audit(FvpPhysics *physics, FvpNotes *notes) {
  FVP_OWNED(fvp_load_destroy) FvpLoad *load = NULL;

  if (!physics->terms.has_sinks)
    return fvp_audit_warn(physics->system, &physics->terms, physics->answer.load, notes);
  FvpLinearisation about = {.guess = physics->profile.numbers ? &physics->profile : NULL};
  const FvpTerms terms = fvp_linearisation_source(physics->problem, &about);
  PetscCall(fvp_operator_load(physics->system->discrete, &terms, NULL, &load));
  return fvp_audit_warn(physics->system, &terms, load, notes);
}

PetscErrorCode fvp_physics_solve(FvpPhysics *physics, FvpNotes *notes) {
  fvp_phi_destroy(&physics->phi);
  fvp_answer_clear(&physics->answer);
  if (physics->linearisation.duration > 0) fvp_physics_drop_system(physics);
  physics->linearisation = (FvpLinearisation){.lags = physics->linearisation.lags};
  physics->n_nonlinear = 0;
  if (!fvp_nonlinear_is_needed(physics)) PetscCall(fvp_physics_prepare(physics));
  fvp_journal_enter(physics->settings->journal, FVP_PHASE_SOLVE);
  PetscCall(fvp_nonlinear_is_needed(physics)
                ? solve_nonlinear(physics, notes)
                : fvp_physics_solve_linear(physics, (FvpSolveTask){.notes = notes}));
  PetscCall(fvp_notes_copy(notes, &physics->advice));
  return physics->answer.convergence.converged ? fvp_physics_audit(physics, notes) : 0;
}
