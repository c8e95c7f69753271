/* An iteration linearises about a guess, and solves. For sources, conditions and the capacity that
 * is Newton's method. An operator has no term for the slope of k, or for a source that rises with
 * phi, so those lag; Anderson's mixing of the last iterates supplies what is missing, as GMRES
 * would with the true Jacobian.
 *
 * Where k jumps with phi, the discrete equations may have no solution. An iteration that stalls
 * therefore goes on with k averaged over each cell's range of phi, which is continuous.
 *
 * A guess at which k is negative or a term overflows is pulled back towards the last one. */
#include "solver/physics/nonlinear.h"

#include "linear/reals.h"
#include "solver/loop/verdict.h"
#include "solver/physics/anderson.h"
#include "solver/physics/kirchhoff.h"
#include "solver/physics/latent.h"

enum { MOST_ITERATIONS = 100, MOST_RETREATS = 30 };

/* After this many iterations without progress the mixing starts afresh, with half the steps. */
enum { PATIENCE = 8 };
static const PetscReal progress = 0.8, least_damping = 0.1;

/* A linear solve that is not the last needs this much less error than the last change. */
static const PetscReal linear_share = 1e-3, loosest_linear_tol = 1e-5;

/* The share of a stage's flows that may be lost from the balance of energy; and a change so small
 * that what it loses is round-off. */
static const PetscReal most_leak = 1e-9, harmless_change = 1e-10;

/* For a k of phi: a change that is enough, if it is also this share of the roughness. */
static const PetscReal loosest_lagging_tol = 1e-5, roughness_share = 2e-2;

/* A rate that was not measured again is trusted less at each stage, by this power. */
static const PetscReal distrust = 0.8;

typedef struct {
  FvpPhysics *physics;
  FvpNonlinearTask task;
  FvpProfile last, image; /* the last guess that served, and the solution about it */
  FvpAnderson mixing;
  FvpNotes notes; /* of the last linear solve */
  PetscInt n_iterations, n_idle;
  PetscReal change, last_change, least_change, damping;
  PetscBool loose;              /* the last linear solve stopped short of the task's tolerance */
  char cause[FVP_MESSAGE_SIZE]; /* why a guess last failed to serve */
} Iteration;

static void clear_iteration(Iteration *iteration) {
  fvp_profile_clear(&iteration->last);
  fvp_profile_clear(&iteration->image);
  fvp_anderson_clear(&iteration->mixing);
  fvp_notes_clear(&iteration->notes);
}

static PetscBool is_stage(const Iteration *iteration) {
  return iteration->physics->linearisation.duration > 0;
}

static PetscBool changes_system(const FvpPhysics *physics) {
  const FvpDependence *depends = &physics->problem->depends;
  const PetscBool steps = physics->linearisation.duration > 0;

  return (depends->conductivity & FVP_ON_PHI) || !depends->linear_conditions ||
         !depends->linear_source || (steps && (depends->capacity & FVP_ON_PHI));
}

PetscBool fvp_nonlinear_is_needed(const FvpPhysics *physics) {
  return changes_system(physics) || physics->linearisation.lags;
}

PetscReal fvp_nonlinear_tol(const FvpPhysics *physics) {
  static const PetscReal tightest = 1e-11, loosest = 1e-7;
  const FvpSettings *settings = physics->settings;
  const FvpMesh *mesh = physics->problem->mesh;

  if (settings->tol > 0) return fmax(settings->tol, 1e-13);
  return PetscClipInterval(
      fvp_verdict_sufficient(mesh, settings->flux->order + settings->flux->hybrid), tightest,
      loosest);
}

static PetscErrorCode solve_linear(Iteration *iteration, PetscBool last) {
  FvpPhysics *physics = iteration->physics;
  const PetscReal tol = fmin(loosest_linear_tol, linear_share * iteration->change);

  if (is_stage(iteration)) return fvp_physics_solve_linear(physics, iteration->task.linear);
  iteration->loose = !last && tol > fvp_verdict_tol(physics->problem->mesh, physics->settings);
  fvp_notes_clear(&iteration->notes);
  return fvp_physics_solve_linear(
      physics, (FvpSolveTask){.tol = iteration->loose ? tol : 0, .notes = &iteration->notes});
}

static void mark_stale(FvpPhysics *physics) {
  const FvpDependence *depends = &physics->problem->depends;

  if ((depends->conductivity | depends->h) & FVP_ON_PHI)
    fvp_physics_drop_system(physics);
  else if (changes_system(physics))
    physics->stale_sinks = PETSC_TRUE;
}

/* Solves about the physics' profile, unless the problem refuses it or the solve fails. */
static PetscErrorCode try_guess(Iteration *iteration, PetscBool *serves) {
  FvpPhysics *physics = iteration->physics;

  physics->linearisation.guess = &physics->profile;
  PetscCall(fvp_problem_try_moment(
      physics->problem, fvp_profile_moment(&physics->profile, iteration->task.t), serves));
  PetscErrorCode code = *serves ? 0 : FVP_ERR_INPUT;
  if (!code) mark_stale(physics);
  if (!code) code = fvp_physics_prepare(physics);
  if (!code) code = solve_linear(iteration, PETSC_FALSE);
  if (code && code != FVP_ERR_INPUT) return code;
  *serves = !code && physics->answer.convergence.converged;
  if (*serves) return 0;
  snprintf(iteration->cause, sizeof iteration->cause, "%s",
           code ? fvp_error_message() : physics->answer.convergence.failure);
  fvp_memory_release(&physics->answer.state.high);
  fvp_memory_release(&physics->answer.state.low);
  return 0;
}

static PetscErrorCode try_or_retreat(Iteration *iteration, PetscBool *serves) {
  FvpPhysics *physics = iteration->physics;
  const FvpProfile *safer = iteration->n_iterations ? &iteration->last : physics->fallback;

  for (int i = 0;; i++) {
    PetscCall(try_guess(iteration, serves));
    /* A linear solve that fails does so slowly, and seldom for the guess. */
    const int most = physics->answer.convergence.failure ? 2 : MOST_RETREATS;
    if (*serves || !safer || i >= most) return 0;
    fvp_anderson_forget(&iteration->mixing);
    PetscCall(fvp_profile_combine(&physics->profile, 0.5, &physics->profile, 0.5, safer));
  }
}

static PetscBool lags(const FvpPhysics *physics) {
  return physics->linearisation.lags || (physics->problem->depends.conductivity & FVP_ON_PHI);
}

static PetscErrorCode measure(Iteration *iteration) {
  FvpPhysics *physics = iteration->physics;
  const FvpProfile *image = &iteration->image;
  PetscReal distance;

  PetscCall(fvp_profile_take(&iteration->image, physics->phi));
  PetscCall(fvp_profile_distance(image, &physics->profile, &distance));
  const PetscReal rounding = 100 * PETSC_MACHINE_EPSILON * fmax(image->most, -image->least);
  const PetscReal range = fmax(image->most - image->least, iteration->task.linear.least_span);
  iteration->last_change = iteration->change;
  iteration->change = distance > 0 ? distance / fmax(range, rounding / iteration->task.tol) : 0;
  iteration->n_iterations++;
  physics->n_nonlinear++;
  if (!is_stage(iteration))
    fvp_journal_progress(physics->settings->journal,
                         "nonlinear iteration %" PetscInt_FMT ", change %.1e",
                         iteration->n_iterations, iteration->change);
  return 0;
}

/* Whether the source and the stored energy, at the solution, are what the stage took them to be. */
static PetscErrorCode conserves(const Iteration *iteration, PetscBool *does) {
  const FvpPhysics *physics = iteration->physics;
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpDependence *depends = &physics->problem->depends;
  FvpLeak of = {&physics->terms, &iteration->image};
  const FvpTerms terms = fvp_linearisation_leak(&of);
  FvpIntegral leak;
  PetscReal flow = 0;

  *does =
      iteration->change <= harmless_change || !((depends->capacity | depends->source) & FVP_ON_PHI);
  if (*does) return 0;
  const PetscErrorCode code = fvp_physics_integrate(physics, &terms, &leak);
  if (code) return code == FVP_ERR_INPUT ? 0 : code;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    flow += fabs(physics->answer.flows.walls[b]);
  for (PetscInt c = 0; c < mesh->n_owned; c++) flow += fabs(physics->answer.flows.supplies[c]);
  PetscCall(fvp_reals_sum(mesh->comm, 1, &flow));
  *does = leak.size <= most_leak * flow;
  return 0;
}

/* While k lags, each digit costs two iterations, so it stops well below the scheme's own error. */
static PetscErrorCode is_below_scheme(const Iteration *iteration, PetscBool *is) {
  const FvpPhysics *physics = iteration->physics;
  const FvpProfile *image = &iteration->image;
  PetscReal roughness;

  if (!(physics->problem->depends.conductivity & FVP_ON_PHI) || physics->settings->tol > 0 ||
      iteration->change > loosest_lagging_tol)
    return 0;
  PetscCall(fvp_profile_roughness(image, &roughness));
  *is = iteration->change * (image->most - image->least) <= roughness_share * roughness;
  return 0;
}

static PetscErrorCode has_settled(const Iteration *iteration, PetscBool *settled) {
  const FvpDependence *depends = &iteration->physics->problem->depends;
  PetscReal *rate = iteration->task.lag_rate;

  *settled = iteration->change <= iteration->task.tol;
  if (!is_stage(iteration)) return *settled ? 0 : is_below_scheme(iteration, settled);
  if (iteration->n_iterations == 2)
    *rate = PetscClipInterval(iteration->change / iteration->last_change, 1e-4, 1);
  if (iteration->n_iterations == 1) *rate = *rate > 0 ? pow(*rate, distrust) : 1;
  if (iteration->n_iterations <= 2) *settled = *rate * iteration->change <= iteration->task.tol;
  /* Then the leak is all that is wrong. */
  if (!((depends->conductivity | depends->h) & FVP_ON_PHI)) *settled = PETSC_TRUE;
  return *settled ? conserves(iteration, settled) : 0;
}

static PetscErrorCode choose_next(Iteration *iteration) {
  FvpPhysics *physics = iteration->physics;
  FvpProfile *guess = &physics->profile;
  const PetscBool k_lags = (physics->problem->depends.conductivity & FVP_ON_PHI) != 0;
  PetscBool held_back = PETSC_FALSE;

  iteration->n_idle++;
  if (iteration->change < progress * iteration->least_change) {
    iteration->least_change = iteration->change;
    iteration->n_idle = 0;
  }
  if (iteration->n_idle % PATIENCE == PATIENCE - 1) {
    fvp_anderson_forget(&iteration->mixing);
    if (!k_lags || guess->blurs) {
      iteration->damping = fmax(least_damping, 0.5 * iteration->damping);
    } else {
      guess->blurs = PETSC_TRUE;
      iteration->least_change = INFINITY;
    }
  }
  PetscCall(fvp_profile_copy(&iteration->last, guess));
  if (k_lags && !is_stage(iteration) && iteration->n_iterations == 1 &&
      guess->least == guess->most) {
    PetscCall(fvp_profile_copy(guess, &iteration->image));
    return fvp_kirchhoff_invert(physics->problem, iteration->last.most, guess);
  }
  if (is_stage(iteration))
    PetscCall(fvp_latent_hold_back(physics->problem, guess, &iteration->image, &held_back));
  if (held_back) physics->met_front = PETSC_TRUE;
  if (held_back || !(lags(physics) || iteration->damping < 1))
    fvp_anderson_forget(&iteration->mixing);
  return fvp_anderson_mix(&iteration->mixing, iteration->damping, &iteration->image, guess);
}

static PetscErrorCode fail(const Iteration *iteration, PetscBool served) {
  FvpPhysics *physics = iteration->physics;
  const FvpProfile *last = iteration->n_iterations ? &iteration->image : &physics->profile;

  if (is_stage(iteration))
    return fvp_physics_fail(physics, "%s",
                            served ? "the nonlinear iteration did not settle" : iteration->cause);
  return fvp_physics_fail(
      physics,
      "did not converge: no steady state was found in %" PetscInt_FMT
      " nonlinear iterations, after which phi was from %.4g to %.4g%s%s. %s",
      iteration->n_iterations, last->least, last->most, served ? " and still changing" : "; then ",
      served ? "" : iteration->cause,
      physics->linearisation.lags ? "A source rises with phi, so there may be none, as in thermal "
                                    "runaway; a transient run would show it"
                                  : "There may be none; if there is, give a closer guess as "
                                    "\"initial\", or run a transient towards it");
}

static PetscErrorCode finish(Iteration *iteration) {
  if (iteration->loose) PetscCall(solve_linear(iteration, PETSC_TRUE));
  FvpConvergence *convergence = &iteration->physics->answer.convergence;
  if (!is_stage(iteration) && lags(iteration->physics))
    convergence->precision = fmax(convergence->precision, iteration->change);
  FvpNotes *notes = iteration->task.linear.notes;
  return notes ? fvp_notes_copy(notes, &iteration->notes) : 0;
}

PetscErrorCode fvp_nonlinear_solve(FvpPhysics *physics, FvpNonlinearTask task) {
  FVP_OWNED(clear_iteration)
  Iteration iteration = {physics, task, .change = 1, .least_change = INFINITY, .damping = 1};
  const PetscInt most = task.most_iterations ? task.most_iterations : MOST_ITERATIONS;
  PetscBool serves, settled;

  PetscCall(fvp_profile_create(physics->problem->mesh, physics->settings->flux, &iteration.last));
  PetscCall(fvp_profile_create(physics->problem->mesh, physics->settings->flux, &iteration.image));
  for (;;) {
    PetscCall(try_or_retreat(&iteration, &serves));
    if (!serves) return fail(&iteration, PETSC_FALSE);
    PetscCall(measure(&iteration));
    PetscCall(has_settled(&iteration, &settled));
    if (settled) return finish(&iteration);
    if (iteration.n_iterations == most) return fail(&iteration, PETSC_TRUE);
    PetscCall(choose_next(&iteration));
  }
}
