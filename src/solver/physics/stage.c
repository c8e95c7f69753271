#include "solver/physics/stage.h"

#include "linear/reals.h"
#include "solver/loop/verdict.h"
#include "solver/physics/nonlinear.h"

/* Past this a shorter step is the better cure. */
enum { MOST_ITERATIONS = 25 };

/* Where the energy or the source depends on phi, what is left of the last change is lost from the
 * balance. */
static const PetscReal conserving_tol = 1e-9;

/* A stage's solve adds this share of the tolerance in time at most. Small meshes get more digits.
 */
static const PetscReal solver_share = 1e-2, small_mesh = 1e5;

/* Durations that differ by less than this share are one, and have one system. */
static const PetscReal rounding = 1e-10;

static PetscReal linear_tol(const FvpPhysics *physics) {
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpFluxScheme *flux = physics->settings->flux;
  const PetscReal sufficient = fvp_verdict_sufficient(mesh, flux->order + flux->hybrid) *
                               fmin(1, mesh->n_global_cells / small_mesh);

  if (physics->settings->tol > 0) return physics->settings->tol;
  return fmax(1e-12, fmin(sufficient, solver_share * physics->problem->spec->transient.tolerance));
}

static PetscErrorCode solve(FvpPhysics *physics, FvpStageTask task) {
  FvpProblem *problem = physics->problem;
  const FvpDependence *depends = &problem->depends;
  const unsigned of_system = depends->conductivity | depends->capacity | depends->h |
                             (depends->source & FVP_ON_PHI ? depends->source : 0);
  const PetscReal tol = linear_tol(physics);

  if (fabs(task.form.duration - physics->linearisation.duration) < rounding * task.form.duration)
    task.form.duration = physics->linearisation.duration;
  if (task.form.duration != physics->linearisation.duration || (of_system & FVP_ON_T)) {
    fvp_physics_drop_system(physics);
    physics->linearisation.lags = PETSC_FALSE;
  }
  task.form.lags = physics->linearisation.lags;
  physics->linearisation = task.form;
  if (!fvp_nonlinear_is_needed(physics)) {
    PetscBool fits;
    PetscCall(
        fvp_problem_try_moment(problem, fvp_profile_moment(&physics->profile, task.t), &fits));
    if (!fits) return FVP_ERR_INPUT;
    PetscCall(fvp_physics_prepare(physics));
  }
  if (!fvp_nonlinear_is_needed(physics))
    return fvp_physics_solve_linear(physics, (FvpSolveTask){.tol = tol, .closed = PETSC_TRUE});
  const PetscBool leaks = ((depends->capacity | depends->source) & FVP_ON_PHI) != 0;
  const PetscReal nonlinear_tol =
      leaks ? conserving_tol : fmax(fvp_nonlinear_tol(physics), 10 * tol);
  return fvp_nonlinear_solve(physics, (FvpNonlinearTask){task.t, nonlinear_tol,
                                                         fmin(tol, 0.1 * nonlinear_tol), task.range,
                                                         MOST_ITERATIONS, NULL});
}

PetscErrorCode fvp_stage_solve(FvpPhysics *physics, FvpStageTask task, FvpProfile *result,
                               FvpStageFlows *flows) {
  const FvpProblem *problem = physics->problem;
  FvpLinearisation about = {.guess = result};
  PetscReal sums[2] = {0, 0};

  PetscCall(solve(physics, task));
  if (!physics->answer.convergence.converged) return 0;
  PetscCall(fvp_profile_take(result, physics->phi));
  if (problem->depends.source || isnan(flows->source.value)) {
    const FvpTerms terms = fvp_linearisation_source(problem, &about);
    PetscCall(fvp_physics_integrate(physics, &terms, &flows->source));
  }
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    sums[0] += physics->answer.flows.walls[b];
    sums[1] += fabs(physics->answer.flows.walls[b]);
  }
  PetscCall(fvp_reals_sum(problem->mesh->comm, 2, sums));
  flows->net = flows->source.value + sums[0];
  flows->size = flows->source.size + sums[1];
  return 0;
}
