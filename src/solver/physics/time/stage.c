#include "solver/physics/time/stage.h"

#include "linear/reals.h"
#include "solver/loop/verdict.h"
#include "solver/physics/nonlinear.h"

/* Past this a shorter step is the better cure. */
enum { MOST_ITERATIONS = 25 };

/* The shares of the tolerance in time that a stage's linear and nonlinear solves may add. Small
 * meshes get more digits. */
static const PetscReal linear_share = 1e-2, nonlinear_share = 3e-2, small_mesh = 1e5;

/* Below this many unknowns, or with a system that changes, a subspace saves nothing. */
static const PetscInt least_for_subspace = 1000;

/* Durations that differ by less than this share are one, and have one system. */
static const PetscReal rounding = 1e-10;

/* Numbers near the bottom of their range have no digits to converge. */
static const PetscReal underflow = 1e-280;

static PetscReal linear_tol(const FvpPhysics *physics) {
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpFluxScheme *flux = physics->settings->flux;
  const PetscReal sufficient = fvp_verdict_sufficient(mesh, flux->order + flux->hybrid) *
                               fmin(1, mesh->n_global_cells / small_mesh);

  if (physics->settings->tol > 0) return physics->settings->tol;
  return fmax(1e-12, fmin(sufficient, linear_share * physics->problem->spec->transient.tolerance));
}

/* Gives the physics the stage's form, and marks what that makes stale. */
static void take_form(FvpPhysics *physics, FvpLinearisation form) {
  const FvpDependence *depends = &physics->problem->depends;
  const FvpLinearisation *last = &physics->linearisation;
  const unsigned of_sinks =
      depends->capacity | (depends->source & FVP_ON_PHI ? depends->source : 0);

  if (fabs(form.duration - last->duration) < rounding * form.duration)
    form.duration = last->duration;
  if ((depends->conductivity | depends->h) & FVP_ON_T) fvp_physics_drop_system(physics);
  if (form.duration != last->duration || (of_sinks & FVP_ON_T))
    physics->stale_sinks = PETSC_TRUE;
  else
    form.lags = last->lags;
  physics->linearisation = form;
}

static PetscErrorCode solve_linear(FvpStages *stages, FvpSolveTask task, PetscBool same_system) {
  FvpPhysics *physics = stages->physics;
  const FvpDependence *depends = &physics->problem->depends;

  if (physics->system->unknowns.n_global < least_for_subspace || physics->problem->n_conductors ||
      ((depends->conductivity | depends->h | depends->capacity) & FVP_ON_T))
    return fvp_physics_solve_linear(physics, task);
  if (!same_system) stages->subspace.n_current = 0;
  task.improve = fvp_subspace_improve;
  task.context = &stages->subspace;
  PetscCall(fvp_physics_solve_linear(physics, task));
  if (!physics->answer.convergence.converged) return 0;
  return fvp_subspace_learn(&stages->subspace, physics->system, &physics->answer);
}

static PetscErrorCode solve(FvpStages *stages, FvpStageTask task) {
  FvpPhysics *physics = stages->physics;
  const FvpCaseTransient *transient = &physics->problem->spec->transient;
  FvpSolveTask linear = {.tol = linear_tol(physics),
                         .closed = PETSC_TRUE,
                         .least_flow = underflow,
                         .least_span = fmax(task.range, underflow)};
  PetscBool fits;

  take_form(physics, task.form);
  if (!fvp_nonlinear_is_needed(physics)) {
    const PetscBool same_system = physics->system && !physics->stale_sinks;
    PetscCall(fvp_problem_try_moment(physics->problem,
                                     fvp_profile_moment(&physics->profile, task.t), &fits));
    if (!fits) return FVP_ERR_INPUT;
    PetscCall(fvp_physics_prepare(physics));
    if (!fvp_nonlinear_is_needed(physics)) return solve_linear(stages, linear, same_system);
  }
  /* A fixed step states no accuracy, so its stages are solved as steady states are. */
  const PetscReal tol =
      transient->step > 0 ? fvp_nonlinear_tol(physics) : nonlinear_share * transient->tolerance;
  linear.tol = fmax(1e-13, fmin(linear.tol, 0.1 * tol));
  return fvp_nonlinear_solve(physics, (FvpNonlinearTask){.t = task.t,
                                                         .tol = tol,
                                                         .linear = linear,
                                                         .most_iterations = MOST_ITERATIONS,
                                                         .lag_rate = &stages->lag_rate});
}

PetscErrorCode fvp_stage_solve(FvpStages *stages, FvpStageTask task, FvpProfile *result) {
  FvpPhysics *physics = stages->physics;
  const FvpProblem *problem = physics->problem;
  FvpLinearisation about = {.guess = result};
  PetscReal sums[2] = {0, 0};

  PetscCall(solve(stages, task));
  if (!physics->answer.convergence.converged) return 0;
  PetscCall(fvp_profile_take(result, physics->phi));
  if (problem->depends.source || !stages->has_flows) {
    const FvpTerms terms = fvp_linearisation_source(problem, &about);
    PetscCall(fvp_physics_integrate(physics, &terms, &stages->source));
  }
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    sums[0] += physics->answer.flows.walls[b];
    sums[1] += fabs(physics->answer.flows.walls[b]);
  }
  PetscCall(fvp_reals_sum(problem->mesh->comm, 2, sums));
  stages->has_flows = PETSC_TRUE;
  stages->net = stages->source.value + sums[0];
  stages->size = stages->source.size + sums[1];
  return 0;
}
