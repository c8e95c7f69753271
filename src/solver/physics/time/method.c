/* Alexander's L-stable method of order 2 (SIAM J. Numer. Anal. 14, 1977). With E the stored energy,
 * F all that flows in, and gamma = 1 - 1 / sqrt(2), a step of length h has two stages,
 *
 *     E(middle) - E(now) = gamma h F(middle),                          at t + gamma h,
 *     E(next)   - E(now) = (1 - gamma) h F(middle) + gamma h F(next),  at t + h,
 *
 * and both have the same system. With k0, k1 and k2 the rates of phi at now, middle and next,
 * 2/3 h ((1 - gamma) k0 - k1 + gamma k2)  is the step's error, to leading order, for a decaying
 * mode. Where the data have a corner,  gamma h (k2 - k1)  is a bound of first order. Both are far
 * too large in modes that die within the step; a solve with the stage's system damps those out, as
 * Hosea and Shampine proposed (Appl. Numer. Math. 20, 1996).
 *
 * The method damps the stiffest modes but turns their sign. So a step that must cross a jump in the
 * data is taken as several of backward Euler, after Rannacher (Numer. Math. 43, 1984). */
#include "solver/physics/time/method.h"

#include <float.h>

#include "linear/reals.h"
#include "solver/physics/latent.h"

static const PetscReal gamma_ = FVP_STAGE_SHARE, carry = (1 - FVP_STAGE_SHARE) / FVP_STAGE_SHARE;
enum { N_EULER_STEPS = 8 };

/* The error of a step is the larger of these times its mean square and times its maximum. Several
 * steps' errors add up before they decay, but a peak in a few cells spreads at once. */
typedef struct {
  PetscReal mean, peak;
} Weights;
static const Weights usual = {1.5, 0.25};

/* A front that enters or leaves a cell puts a kink in its phi. The error at a kink is large, but it
 * holds no energy and is soon gone. These weights last for some steps after a front was met, but
 * not for one whose end is saved. */
static const Weights at_front = {0.25, 0.015};
enum { FRONT_MEMORY = 10 };

static const PetscReal damping_tol = 0.05;

/* A look ahead is rough, so only this share of what it finds is trusted. */
static const PetscReal foreseen_share = 0.2;

#define PROFILES(method)                                                                           \
  { &(method)->now, &(method)->middle, &(method)->next, &(method)->rate, &(method)->error, NULL }

PetscErrorCode fvp_method_create(FvpPhysics *physics, FvpTimeMethod *method) {
  const FvpMesh *mesh = physics->problem->mesh;
  FvpProfile *const profiles[] = PROFILES(method);

  method->stages.physics = physics;
  method->n_since_front = FRONT_MEMORY;
  for (FvpProfile *const *profile = profiles; *profile; profile++)
    PetscCall(fvp_profile_create(mesh, physics->settings->flux, *profile));
  if (physics->profile.numbers) return 0;
  return fvp_profile_create(mesh, physics->settings->flux, &physics->profile);
}

void fvp_method_clear(FvpTimeMethod *method) {
  FvpProfile *const profiles[] = PROFILES(method);
  FvpPhysics *physics = method->stages.physics;

  for (FvpProfile *const *profile = profiles; *profile; profile++) fvp_profile_clear(*profile);
  fvp_subspace_clear(&method->stages.subspace);
  free(method->unknowns);
  free(method->unknown_rates);
  if (physics) {
    physics->linearisation.start = physics->linearisation.earlier = physics->fallback = NULL;
    physics->guess = NULL;
  }
  *method = (FvpTimeMethod){0};
}

static PetscBool needs_guess(const FvpProblem *problem) {
  const FvpDependence *depends = &problem->depends;

  return ((depends->conductivity | depends->capacity | depends->source | depends->h) &
          FVP_ON_PHI) != 0;
}

static PetscReal range_with(const FvpTimeMethod *method, const FvpProfile *profile) {
  return fmax(method->foreseen_range,
              fmax(method->range.upper, profile->most) - fmin(method->range.lower, profile->least));
}

/* The next stage's guess is  a now + b other,  which goes on from `known`. */
static PetscErrorCode guess(FvpTimeMethod *method, PetscReal a, PetscReal b,
                            const FvpProfile *other, const FvpProfile *known) {
  FvpPhysics *physics = method->stages.physics;

  if (!needs_guess(physics->problem)) return 0;
  PetscCall(fvp_profile_combine(&physics->profile, a, &method->now, b, other));
  physics->fallback = known;
  return b == 0 ? 0
                : fvp_latent_hold_back(physics->problem, known, &physics->profile,
                                       &physics->met_front);
}

/* Starts the next solve from  now + length rate. */
static PetscErrorCode predict(FvpTimeMethod *method, PetscReal length) {
  FvpPhysics *physics = method->stages.physics;
  FvpState *state = &physics->answer.state;

  PetscCall(guess(method, 1, length, &method->rate, &method->now));
  fvp_memory_release(&state->low);
  if (!method->unknowns) {
    fvp_memory_release(&state->high);
    physics->guess = fvp_profile_function;
    physics->guess_context = &method->now;
    return 0;
  }
  FVP_RESIZE(method->n_unknowns, &state->high);
  for (PetscInt i = 0; i < method->n_unknowns; i++)
    state->high[i] = method->unknowns[i] + length * method->unknown_rates[i];
  return 0;
}

/* Solves a stage, whose flows count for `weight` seconds. */
static PetscErrorCode run_stage(FvpTimeMethod *method, FvpStageTask task, PetscReal weight,
                                FvpProfile *result, FvpAttempt *attempt) {
  FvpPhysics *physics = method->stages.physics;
  FvpIntegral energy;

  task.range = range_with(method, &method->now);
  if (task.form.start == &method->now && method->from_formula) task.form.start = NULL;
  PetscCall(fvp_stage_solve(&method->stages, task, result));
  physics->fallback = NULL;
  if (physics->met_front) method->n_since_front = 0;
  physics->met_front = PETSC_FALSE;
  if (!physics->answer.convergence.converged) {
    attempt->error = INFINITY;
    return 0;
  }
  attempt->came_in += weight * method->stages.net;
  attempt->size += weight * method->stages.size;
  if (!(physics->problem->depends.capacity & FVP_ON_T)) return 0;
  /* Such a capacity has no energy that is a function of the state, so the stages' are added up. */
  task.form.guess = result;
  const FvpTerms terms = fvp_linearisation_energy(physics->problem, &task.form);
  PetscCall(fvp_physics_integrate(physics, &terms, &energy));
  attempt->stored += weight / task.form.duration * energy.value;
  return 0;
}

/* The size of the method's error, over what the tolerance allows. */
static PetscErrorCode weigh(const FvpTimeMethod *method, FvpAttempt *attempt) {
  const FvpProblem *problem = method->stages.physics->problem;
  const FvpMesh *mesh = problem->mesh;
  const PetscReal level = fmax(method->next.most, -method->next.least);
  const PetscReal allowed =
      fmax(problem->spec->transient.tolerance * range_with(method, &method->next),
           1e3 * PETSC_MACHINE_EPSILON * level + DBL_MIN);
  PetscReal mean_square = 0, peak = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal part = *fvp_profile_cell(&method->error, c) / allowed;
    mean_square += part * part * mesh->volumes[c];
    peak = PetscMax(peak, fabs(part));
  }
  PetscCall(fvp_reals_sum(mesh->comm, 1, &mean_square));
  PetscCall(fvp_reals_max(mesh->comm, 1, &peak));
  const Weights weights =
      method->n_since_front < FRONT_MEMORY && !attempt->is_saved ? at_front : usual;
  attempt->error = fmax(weights.mean * sqrt(mean_square / mesh->volume), weights.peak * peak);
  return 0;
}

/* Weighs the error  a (middle - now) + b (next - now) + c rate. */
static PetscErrorCode estimate(FvpTimeMethod *method, PetscReal a, PetscReal b, PetscReal c,
                               FvpAttempt *attempt) {
  const PetscReal *now = method->now.numbers;

  for (size_t i = 0; i < method->now.n_numbers; i++)
    method->error.numbers[i] = a * (method->middle.numbers[i] - now[i]) +
                               b * (method->next.numbers[i] - now[i]) + c * method->rate.numbers[i];
  return weigh(method, attempt);
}

static PetscErrorCode stored_error(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                                   PetscReal *sources, PetscReal *sinks) {
  const FvpTimeMethod *method = terms->context;
  const FvpTerms *stage = &method->stages.physics->terms;

  if (sinks) PetscCall(stage->density(stage, c, rule, NULL, sinks));
  if (sources) PetscCall(stage->density(stage, c, rule, NULL, sources));
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++)
    sources[i] *= fvp_profile_at(&method->error, c, rule->nodes[i].point);
  return 0;
}

/* What is left of the error after one more stage. */
static PetscErrorCode damp(FvpTimeMethod *method, FvpAttempt *attempt) {
  FvpPhysics *physics = method->stages.physics;
  FvpTerms terms = fvp_terms_of_nothing(physics->problem);
  PetscBool solved;

  terms.context = method;
  terms.density = stored_error;
  terms.has_sinks = PETSC_TRUE;
  terms.is_uniform = NULL;
  PetscCall(fvp_physics_respond(physics, &terms, damping_tol, &method->error, &solved));
  return solved ? weigh(method, attempt) : 0;
}

/* Leaves the state before the last of them in `middle`. */
static PetscErrorCode try_euler(FvpTimeMethod *method, FvpAttempt *attempt) {
  const PetscReal length = attempt->length / N_EULER_STEPS;

  PetscCall(predict(method, 0));
  for (int i = 1; i <= N_EULER_STEPS && !isinf(attempt->error); i++) {
    const FvpStageTask task = {
        .t = i == N_EULER_STEPS ? attempt->end : method->t + i * length,
        .form = {.duration = length, .start = i > 1 ? &method->middle : &method->now}};
    fvp_profile_swap(&method->middle, &method->next);
    PetscCall(run_stage(method, task, length, &method->next, attempt));
  }
  if (isinf(attempt->error)) return 0;
  /* The last step falls short of their mean by about their whole error. */
  return estimate(method, 1, 1.0 / N_EULER_STEPS - 1, 0, attempt);
}

/* h k1 = (middle - now) / gamma,  and  gamma h k2 = (next - now) - carry (middle - now). */
static PetscErrorCode judge_stages(FvpTimeMethod *method, FvpAttempt *attempt) {
  const FvpPhysics *physics = method->stages.physics;

  if (physics->problem->spec->transient.step > 0 && !attempt->at_corner) return 0;
  if (attempt->at_corner) PetscCall(estimate(method, -carry - 1, 1, 0, attempt));
  const PetscReal first_order = attempt->at_corner ? attempt->error : INFINITY;
  PetscCall(estimate(method, -2 * (1 / gamma_ + carry) / 3, 2.0 / 3,
                     2 * (1 - gamma_) * attempt->length / 3, attempt));
  if (!attempt->at_corner && (attempt->error > 1 || attempt->may_grow))
    PetscCall(damp(method, attempt));
  attempt->error = fmin(attempt->error, first_order);
  return 0;
}

static PetscErrorCode try_stages(FvpTimeMethod *method, FvpAttempt *attempt) {
  const PetscReal h = attempt->length;
  FvpStageTask task = {.t = method->t + gamma_ * h,
                       .form = {.duration = gamma_ * h, .start = &method->now}};

  PetscCall(predict(method, gamma_ * h));
  PetscCall(run_stage(method, task, (1 - gamma_) * h, &method->middle, attempt));
  if (isinf(attempt->error)) return 0;
  PetscCall(guess(method, -carry, 1 / gamma_, &method->middle, &method->middle));
  PetscReal *state = method->stages.physics->answer.state.high;
  for (PetscInt i = 0; i < method->n_unknowns; i++)
    state[i] += carry * (state[i] - method->unknowns[i]);
  task.t = attempt->end;
  task.form.earlier = &method->middle;
  task.form.carry = carry;
  PetscCall(run_stage(method, task, gamma_ * h, &method->next, attempt));
  return isinf(attempt->error) ? 0 : judge_stages(method, attempt);
}

PetscErrorCode fvp_method_try(FvpTimeMethod *method, FvpAttempt *attempt) {
  return attempt->by_euler ? try_euler(method, attempt) : try_stages(method, attempt);
}

static PetscErrorCode keep_rates(FvpTimeMethod *method, const FvpAttempt *attempt) {
  const FvpPhysics *physics = method->stages.physics;
  const PetscReal *state = physics->answer.state.high, *now = method->now.numbers;
  const PetscReal inverse = 1 / physics->linearisation.duration;
  const PetscReal carried = attempt->by_euler ? 1 : carry;
  const PetscReal scale = attempt->by_euler ? 0 : 1 / attempt->length;

  method->n_unknowns = physics->system->unknowns.n_unknowns;
  if (!method->unknowns) FVP_CALLOC(method->n_unknowns, &method->unknowns);
  if (!method->unknown_rates) FVP_ALLOC(method->n_unknowns, &method->unknown_rates);
  for (PetscInt i = 0; i < method->n_unknowns; i++) {
    method->unknown_rates[i] = scale * (state[i] - method->unknowns[i]);
    method->unknowns[i] = state[i];
  }
  for (size_t i = 0; i < method->rate.n_numbers; i++)
    method->rate.numbers[i] = inverse * (method->next.numbers[i] - now[i] -
                                         carried * (method->middle.numbers[i] - now[i]));
  return 0;
}

PetscErrorCode fvp_method_accept(FvpTimeMethod *method, const FvpAttempt *attempt) {
  FvpPhysics *physics = method->stages.physics;

  PetscCall(keep_rates(method, attempt));
  fvp_profile_swap(&method->now, &method->next);
  method->t = attempt->end;
  method->n_since_front++;
  method->from_formula = PETSC_FALSE;
  method->range = (FvpRange){fmin(method->range.lower, method->now.least),
                             fmax(method->range.upper, method->now.most)};
  if (!needs_guess(physics->problem)) return 0;
  PetscCall(fvp_profile_copy(&physics->profile, &method->now));
  fvp_problem_watch_guess(physics->problem);
  return 0;
}

PetscErrorCode fvp_method_foresee(FvpTimeMethod *method, PetscReal t, PetscReal duration) {
  const FvpStageTask task = {.t = t, .form = {.duration = duration, .start = &method->now}};
  FvpAttempt attempt = {0};

  PetscCall(predict(method, 0));
  const PetscErrorCode code = run_stage(method, task, 0, &method->next, &attempt);
  /* Data that are refused there will be so again, once the frames before them are saved. */
  if (code == FVP_ERR_INPUT || isinf(attempt.error)) return 0;
  PetscCall(code);
  method->foreseen_range = foreseen_share * range_with(method, &method->next);
  return 0;
}
