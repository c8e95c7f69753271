#include "solver/physics/physics.h"

#include "linear/reals.h"
#include "problem/conditions.h"
#include "solver/data/audit.h"
#include "solver/physics/first_guess.h"
#include "solver/physics/nonlinear.h"
#include "solver/physics/stability.h"

PetscErrorCode fvp_physics_warn_of_guess(const FvpPhysics *physics, FvpNotes *notes) {
  if (physics->profile.blurs)
    PetscCall(fvp_notes_add(notes, FVP_WARNING,
                            "k changes with phi faster than the mesh resolves, so it was averaged "
                            "over the range of phi in each cell; refine to see what that costs"));
  return fvp_problem_warn_of_guess(physics->problem, notes);
}

/* The law of radiation is continued below absolute zero for the sake of trial states only. */
static PetscErrorCode check_absolute_zero(FvpPhysics *physics) {
  const FvpProblem *problem = physics->problem;
  const PetscReal zero = fvp_conditions_absolute_zero(problem->spec);
  PetscReal warmest = -INFINITY;

  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++)
    if (fvp_problem_entry(problem, b) && fvp_problem_entry(problem, b)->emissivity)
      warmest = fmax(warmest, physics->phi->wall_means[b]);
  PetscCall(fvp_reals_max(problem->mesh->comm, 1, &warmest));
  if (isinf(warmest) || warmest >= zero - 1e-3) return 0;
  return fvp_physics_fail(physics,
                          "did not converge: no steady state exists. More heat is drawn than the "
                          "surroundings can give, even to a surface at absolute zero; check "
                          "temperature_unit, and the signs of sources and fluxes");
}

static PetscErrorCode solve_nonlinear(FvpPhysics *physics, FvpNotes *notes) {
  FvpProblem *problem = physics->problem;
  const FvpNonlinearTask task = {
      .t = problem->moment.t, .tol = fvp_nonlinear_tol(physics), .linear.notes = notes};

  if (!physics->profile.numbers)
    PetscCall(fvp_profile_create(problem->mesh, physics->settings->flux, &physics->profile));
  PetscCall(fvp_first_guess(physics));
  PetscCall(fvp_nonlinear_solve(physics, task));
  if (physics->answer.convergence.converged) PetscCall(fvp_stability_check(physics));
  if (physics->answer.convergence.converged) PetscCall(check_absolute_zero(physics));
  if (!physics->answer.convergence.converged) return 0;
  fvp_problem_watch_guess(problem);
  return fvp_physics_warn_of_guess(physics, notes);
}

PetscErrorCode fvp_plain_data_take(const FvpPhysics *physics, FvpPlainData *data) {
  data->terms = physics->terms;
  data->load = physics->answer.load;
  if (!physics->terms.has_sinks) return 0;
  data->about = (FvpLinearisation){.guess = physics->profile.numbers ? &physics->profile : NULL};
  data->terms = fvp_linearisation_source(physics->problem, &data->about);
  PetscCall(fvp_operator_load(physics->system->discrete, &data->terms, NULL, &data->own_load));
  data->load = data->own_load;
  return 0;
}

void fvp_plain_data_clear(FvpPlainData *data) {
  fvp_load_destroy(&data->own_load);
}

PetscErrorCode fvp_physics_audit(FvpPhysics *physics, FvpNotes *notes) {
  FVP_OWNED(fvp_plain_data_clear) FvpPlainData data = {0};

  PetscCall(fvp_plain_data_take(physics, &data));
  return fvp_audit_warn(physics->system, &data.terms, data.load, notes);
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
