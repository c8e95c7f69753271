/* A hybrid solution is estimated as it is (estimate.c). A cell-centred one has no adjoint of its
 * own: its band is its distance from the hybrid solution, plus the band of that. */
#include "results/bands/create.h"

#include "results/bands/estimate.h"
#include "results/gather.h"

static PetscErrorCode solve_and_compare(FvpPhysics *other, const FvpProbes *probes,
                                        FvpSolution *solution, FvpBands *bands) {
  FVP_OWNED(fvp_solution_destroy) FvpSolution *better = NULL;

  FVP_CALLOC(1, &better);
  PetscCall(fvp_physics_solve(other, &better->notes));
  PetscCheck(other->answer.convergence.converged, PETSC_COMM_SELF, FVP_ERR_DIVERGED,
             "the hybrid solve for the bands failed: %s", other->answer.convergence.failure);
  PetscCall(fvp_gather_fields(other, PETSC_FALSE, better));
  PetscCall(fvp_gather_quantities(other, probes, better));
  PetscCall(fvp_bands_estimate(other, probes, &better->results, &solution->notes, bands));
  for (FvpGoal *goal = bands->goals; goal < bands->goals + bands->n_goals; goal++) {
    const PetscReal value = fvp_results_value(&solution->results, fvp_goal_key(goal));
    goal->band += fabs(value - goal->value);
    goal->value = value;
  }
  return 0;
}

static PetscErrorCode estimate_by_hybrid(const FvpPhysics *physics, const FvpProbes *probes,
                                         FvpSolution *solution, FvpBands *bands) {
  FvpSettings settings = fvp_settings_default();
  FVP_OWNED(fvp_physics_clear)
  FvpPhysics other = {.problem = physics->problem, .settings = &settings};

  settings.flux = &fvp_flux_hybrid[physics->settings->flux->order > 2 ? 2 : 1];
  PetscCall(fvp_problem_spread_powers(physics->problem, PETSC_TRUE));
  const FvpMoment moment = physics->problem->moment;
  const PetscErrorCode code = solve_and_compare(&other, probes, solution, bands);
  physics->problem->moment = moment;
  PetscCall(fvp_problem_spread_powers(physics->problem, PETSC_FALSE));
  return code;
}

PetscErrorCode fvp_bands_create(FvpPhysics *physics, const FvpProbes *probes, PetscInt n_names,
                                char *const *names, FvpSolution *solution) {
  FVP_OWNED(fvp_bands_destroy) FvpBands *bands = NULL;

  FVP_REQUIRE(!physics->problem->spec->transient.given,
              "bands are for steady cases, and this one is transient");
  FVP_CALLOC(1, &bands);
  PetscCall(fvp_goals_choose(physics->problem, n_names, names, bands));
  PetscCall(physics->settings->flux->hybrid
                ? fvp_bands_estimate(physics, probes, &solution->results, &solution->notes, bands)
                : estimate_by_hybrid(physics, probes, solution, bands));
  for (const FvpGoal *goal = bands->goals; goal < bands->goals + bands->n_goals; goal++) {
    PetscCall(fvp_results_band(&solution->results, fvp_goal_key(goal), goal->band));
    if (goal->scale > 0) bands->reached = fmax(bands->reached, goal->band / goal->scale);
  }
  fvp_bands_destroy(&solution->bands);
  solution->bands = FVP_TAKE(&bands);
  return 0;
}
