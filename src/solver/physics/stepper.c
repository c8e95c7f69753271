/* Alexander's L-stable method of order 2 (SIAM J. Numer. Anal. 14, 1977). With E the stored energy,
 * F all that flows in, and gamma = 1 - 1 / sqrt(2), a step of length h has two stages,
 *
 *     E(middle) - E(now) = gamma h F(middle),                          at t + gamma h,
 *     E(next)   - E(now) = (1 - gamma) h F(middle) + gamma h F(next),  at t + h,
 *
 * and both have the same system. With k0, k1 and k2 the rates of phi at now, middle and next,
 * 2/3 h ((1 - gamma) k0 - k1 + gamma k2)  is the step's error, to leading order, for a decaying
 * mode. Where k0 is unknown or the data have a corner,  gamma h (k2 - k1)  is a bound of first
 * order.
 *
 * The method damps the stiffest modes but turns their sign. So the first step, and one that must
 * cross a jump in the data, is taken as four of backward Euler, as Rannacher (1984) proposed. */
#include "solver/physics/stepper.h"

#include "linear/reals.h"
#include "solver/physics/stage.h"

static const PetscReal gamma_ = 0.29289321881345248;
enum { N_EULER_STEPS = 4 };

/* The error of a step is the larger of these times its mean square and times its maximum. Several
 * steps' errors add up before they decay, but a peak in a few cells spreads at once. */
static const PetscReal mean_weight = 2, peak_weight = 0.5;

/* A new length costs a new system, so it grows only by the first factor or more. */
static const PetscReal least_growth = 2, most_growth = 8, most_shrinkage = 0.1, safety = 0.8;

/* Shares of the run: the first step tried, the longest, and the shortest. A jump in the data has no
 * step that resolves it, so after a corner any step stands that is this share of the way to the
 * next. */
static const PetscReal first_share = 1e-3, longest_share = 0.05, shortest_share = 1e-13,
                       corner_share = 1e-5;

/* A step after a corner that must stand with an error of this many tolerances has met a jump. */
static const PetscReal ringing = 100;

/* One try at a step. */
typedef struct {
  PetscReal length, end;
  PetscBool by_euler;
  FvpStageFlows flows;
  PetscReal came_in, size, stored;
  PetscReal error; /* over what is allowed; infinite if a stage failed */
} Attempt;

PetscErrorCode fvp_stepper_create(FvpPhysics *physics, FvpStepper *stepper) {
  FvpProfile *profiles[] = {&stepper->now,  &stepper->first, &stepper->middle,
                            &stepper->next, &stepper->rate,  &physics->profile};

  stepper->physics = physics;
  for (size_t i = 0; i < sizeof profiles / sizeof *profiles; i++)
    if (!profiles[i]->numbers)
      PetscCall(fvp_profile_create(physics->problem->mesh, physics->settings->flux, profiles[i]));
  return 0;
}

void fvp_stepper_clear(FvpStepper *stepper) {
  FvpProfile *profiles[] = {&stepper->now, &stepper->first, &stepper->middle, &stepper->next,
                            &stepper->rate};

  for (size_t i = 0; i < sizeof profiles / sizeof *profiles; i++) fvp_profile_clear(profiles[i]);
  free(stepper->unknowns);
  free(stepper->unknown_rates);
  if (stepper->physics)
    stepper->physics->linearisation.start = stepper->physics->linearisation.earlier = NULL;
  *stepper = (FvpStepper){0};
}

PetscErrorCode fvp_stepper_start(FvpStepper *stepper, PetscReal t, PetscBool from_formula) {
  FvpPhysics *physics = stepper->physics;
  FvpProblem *problem = physics->problem;
  PetscBool fits;

  fvp_physics_drop_system(physics);
  physics->linearisation = (FvpLinearisation){0};
  physics->n_nonlinear = 0;
  problem->moment.t = stepper->t = stepper->corner = t;
  stepper->from_formula = stepper->first_from_formula = from_formula;
  stepper->source.value = NAN;
  stepper->step = first_share * (problem->spec->transient.end - t);
  if (from_formula)
    PetscCall(fvp_profile_take_function(&stepper->now, fvp_linearisation_initial, problem));
  PetscCall(fvp_profile_combine(&stepper->first, 1, &stepper->now, 0, &stepper->now));
  PetscCall(fvp_profile_combine(&physics->profile, 1, &stepper->now, 0, &stepper->now));
  PetscCall(fvp_problem_try_moment(problem, fvp_profile_moment(&physics->profile, t), &fits));
  if (!fits) return FVP_ERR_INPUT;
  stepper->least = stepper->now.least;
  stepper->most = stepper->now.most;
  return 0;
}

static PetscReal range_with(const FvpStepper *stepper, const FvpProfile *profile) {
  return fmax(stepper->most, profile->most) - fmin(stepper->least, profile->least);
}

/* Starts the next solve from  now + length rate,  for the rates that are known so far. */
static PetscErrorCode predict(FvpStepper *stepper, PetscReal length, const FvpProfile *rate) {
  FvpPhysics *physics = stepper->physics;
  FvpState *state = &physics->answer.state;

  PetscCall(fvp_profile_combine(&physics->profile, 1, &stepper->now,
                                physics->problem->depends.capacity & FVP_ON_PHI ? 0 : length,
                                rate));
  fvp_memory_release(&state->low);
  if (!stepper->unknowns) {
    fvp_memory_release(&state->high);
    physics->guess = fvp_profile_function;
    physics->guess_context = &stepper->now;
    return 0;
  }
  FVP_RESIZE(stepper->n_unknowns, &state->high);
  for (PetscInt i = 0; i < stepper->n_unknowns; i++)
    state->high[i] = stepper->unknowns[i] + length * stepper->unknown_rates[i];
  return 0;
}

/* Solves a stage, whose flows count for `weight` seconds. */
static PetscErrorCode run_stage(FvpStepper *stepper, FvpStageTask task, PetscReal weight,
                                FvpProfile *result, Attempt *attempt) {
  FvpPhysics *physics = stepper->physics;

  task.range = stepper->most - stepper->least;
  if (task.form.start == &stepper->now && stepper->from_formula) task.form.start = NULL;
  PetscCall(fvp_stage_solve(physics, task, result, &attempt->flows));
  if (!physics->answer.convergence.converged) {
    attempt->error = INFINITY;
    return 0;
  }
  attempt->came_in += weight * attempt->flows.net;
  attempt->size += weight * attempt->flows.size;
  if (!(physics->problem->depends.capacity & FVP_ON_T)) return 0;
  /* Such a capacity has no energy that is a function of the state, so the stages' are added up. */
  FvpIntegral energy;
  task.form.guess = result;
  const FvpTerms terms = fvp_linearisation_energy(physics->problem, &task.form);
  PetscCall(fvp_physics_integrate(physics, &terms, &energy));
  attempt->stored += weight / task.form.duration * energy.value;
  return 0;
}

/* The size of  a (middle - now) + b (next - now) + c rate,  over what the tolerance allows. */
static PetscErrorCode weigh(const FvpStepper *stepper, PetscReal a, PetscReal b, PetscReal c,
                            PetscReal *error) {
  const FvpProblem *problem = stepper->physics->problem;
  const FvpMesh *mesh = problem->mesh;
  PetscReal mean_square = 0, peak = 0;

  const PetscReal level = fmax(stepper->next.most, -stepper->next.least);
  const PetscReal allowed =
      fmax(problem->spec->transient.tolerance * range_with(stepper, &stepper->next),
           1e3 * PETSC_MACHINE_EPSILON * level);
  for (PetscInt i = 0; i < mesh->n_owned && allowed > 0; i++) {
    const PetscReal now = *fvp_profile_cell(&stepper->now, i);
    const PetscReal part = (a * (*fvp_profile_cell(&stepper->middle, i) - now) +
                            b * (*fvp_profile_cell(&stepper->next, i) - now) +
                            c * *fvp_profile_cell(&stepper->rate, i)) /
                           allowed;
    mean_square += part * part * mesh->volumes[i] / mesh->volume;
    peak = PetscMax(peak, fabs(part));
  }
  PetscCall(fvp_reals_sum(mesh->comm, 1, &mean_square));
  PetscCall(fvp_reals_max(mesh->comm, 1, &peak));
  *error = fmax(mean_weight * sqrt(mean_square), peak_weight * peak);
  return 0;
}

/* Leaves the state before the last of them in `middle`. */
static PetscErrorCode try_euler(FvpStepper *stepper, Attempt *attempt) {
  const PetscReal length = attempt->length / N_EULER_STEPS;

  PetscCall(predict(stepper, 0, &stepper->rate));
  for (int i = 1; i <= N_EULER_STEPS && !isinf(attempt->error); i++) {
    const FvpStageTask task = {
        .t = i == N_EULER_STEPS ? attempt->end : stepper->t + i * length,
        .form = {.duration = length, .start = i > 1 ? &stepper->middle : &stepper->now}};
    if (i > 1)
      PetscCall(fvp_profile_combine(&stepper->middle, 1, &stepper->next, 0, &stepper->next));
    PetscCall(run_stage(stepper, task, length, &stepper->next, attempt));
  }
  if (isinf(attempt->error)) return 0;
  /* The last step falls short of their mean by about their whole error. */
  return weigh(stepper, 1, 1.0 / N_EULER_STEPS - 1, 0, &attempt->error);
}

static PetscErrorCode try_stages(FvpStepper *stepper, Attempt *attempt) {
  FvpPhysics *physics = stepper->physics;
  const PetscReal h = attempt->length, g = gamma_, carry = (1 - g) / g;
  FvpStageTask task = {.t = stepper->t + g * h,
                       .form = {.duration = g * h, .start = &stepper->now}};

  PetscCall(predict(stepper, g * h, &stepper->rate));
  PetscCall(run_stage(stepper, task, (1 - g) * h, &stepper->middle, attempt));
  if (isinf(attempt->error)) return 0;
  const PetscReal ahead = physics->problem->depends.capacity & FVP_ON_PHI ? 1 : 1 / g;
  PetscCall(
      fvp_profile_combine(&physics->profile, 1 - ahead, &stepper->now, ahead, &stepper->middle));
  PetscReal *state = physics->answer.state.high;
  for (PetscInt i = 0; i < stepper->n_unknowns; i++)
    state[i] = stepper->unknowns[i] + (state[i] - stepper->unknowns[i]) / g;
  task.t = attempt->end;
  task.form.earlier = &stepper->middle;
  task.form.carry = carry;
  PetscCall(run_stage(stepper, task, g * h, &stepper->next, attempt));
  if (isinf(attempt->error)) return 0;

  /* h k1 = (middle - now) / gamma,  and  gamma h k2 = (next - now) - carry (middle - now). */
  PetscReal first_order = INFINITY;
  PetscCall(
      weigh(stepper, -2 * (1 / g + carry) / 3, 2.0 / 3, 2 * (1 - g) * h / 3, &attempt->error));
  if (stepper->at_corner) PetscCall(weigh(stepper, -carry - 1, 1, 0, &first_order));
  attempt->error = fmin(attempt->error, first_order);
  return 0;
}

static PetscErrorCode keep_rates(FvpStepper *stepper, const Attempt *attempt) {
  const FvpPhysics *physics = stepper->physics;
  const PetscReal *state = physics->answer.state.high, h = attempt->length;
  const PetscReal duration = physics->linearisation.duration,
                  carry = attempt->by_euler ? 1 : (1 - gamma_) / gamma_;
  const PetscBool known = stepper->unknowns != NULL;

  stepper->n_unknowns = physics->system->unknowns.n_unknowns;
  if (!known) FVP_ALLOC(stepper->n_unknowns, &stepper->unknowns);
  if (!known) FVP_CALLOC(stepper->n_unknowns, &stepper->unknown_rates);
  for (PetscInt i = 0; i < stepper->n_unknowns; i++) {
    if (known)
      stepper->unknown_rates[i] = attempt->by_euler ? 0 : (state[i] - stepper->unknowns[i]) / h;
    stepper->unknowns[i] = state[i];
  }
  for (size_t i = 0; i < stepper->rate.n_numbers; i++) {
    const PetscReal now = stepper->now.numbers[i];
    stepper->rate.numbers[i] =
        (stepper->next.numbers[i] - now - carry * (stepper->middle.numbers[i] - now)) / duration;
  }
  return 0;
}

static PetscErrorCode accept(FvpStepper *stepper, const Attempt *attempt) {
  FvpPhysics *physics = stepper->physics;

  PetscCall(keep_rates(stepper, attempt));
  PetscCall(fvp_profile_combine(&stepper->now, 1, &stepper->next, 0, &stepper->next));
  stepper->t = attempt->end;
  stepper->n_steps++;
  stepper->from_formula = PETSC_FALSE;
  stepper->source = attempt->flows.source;
  stepper->least = fmin(stepper->least, stepper->now.least);
  stepper->most = fmax(stepper->most, stepper->now.most);
  stepper->came_in += attempt->came_in;
  stepper->size += attempt->size;
  stepper->stored += attempt->stored;
  PetscCall(fvp_profile_combine(&physics->profile, 1, &stepper->now, 0, &stepper->now));
  fvp_problem_watch_guess(physics->problem);
  return 0;
}

/* Equal steps to the next stop, so that one system serves them all.  */
static Attempt plan(const FvpStepper *stepper, PetscReal stop) {
  static const PetscReal rounding = 1e-9;
  const PetscReal target = fmin(stop, stepper->corner), left = target - stepper->t;
  const PetscReal n_steps = ceil(left / stepper->step * (1 - rounding));
  Attempt attempt = {.length = left / n_steps, .flows.source = stepper->source};

  attempt.end = n_steps > 1 ? stepper->t + attempt.length : target;
  attempt.by_euler = stepper->n_steps == 0;

  return attempt;
}

static void steer(FvpStepper *stepper, const Attempt *attempt, PetscBool stands) {
  const FvpCaseTransient *transient = &stepper->physics->problem->spec->transient;
  const PetscReal factor = safety * pow(attempt->error, attempt->by_euler ? -0.5 : -1.0 / 3);

  if (!stands)
    stepper->step =
        attempt->length * (isinf(attempt->error) ? 0.25 : fmax(most_shrinkage, fmin(factor, 0.7)));
  else if (transient->step > 0)
    stepper->step = fmin(transient->step, least_growth * stepper->step);
  else if (factor >= least_growth)
    stepper->step = fmax(stepper->step, attempt->length * fmin(factor, most_growth));
  if (transient->step == 0) stepper->step = fmin(stepper->step, longest_share * transient->end);
}

static PetscErrorCode fail(const FvpStepper *stepper) {
  FvpPhysics *physics = stepper->physics;
  const char *cause = physics->answer.convergence.failure;

  return fvp_physics_fail(physics,
                          "did not converge: at t = %.8g, with phi from %.4g to %.4g, not even a "
                          "step of %.1e succeeds%s%s",
                          stepper->t, stepper->now.least, stepper->now.most, stepper->step,
                          cause ? ": " : "; phi may be running away", cause ? cause : "");
}

static PetscErrorCode find_corner(FvpStepper *stepper) {
  const FvpProblem *problem = stepper->physics->problem;
  const FvpCaseTransient *transient = &problem->spec->transient;

  stepper->at_corner = stepper->t >= stepper->corner - shortest_share * transient->end;
  if (stepper->n_steps == 0 && transient->step > 0) stepper->step = transient->step;
  if (!stepper->at_corner) return 0;
  return fvp_problem_next_corner(problem, stepper->t, transient->end, &stepper->corner);
}

PetscErrorCode fvp_stepper_advance(FvpStepper *stepper, PetscReal stop) {
  const FvpCaseTransient *transient = &stepper->physics->problem->spec->transient;

  PetscCall(find_corner(stepper));
  const PetscReal always = stepper->at_corner ? corner_share * (stepper->corner - stepper->t) : 0;
  for (PetscBool rings = PETSC_FALSE;; stepper->n_rejected++) {
    Attempt attempt = plan(stepper, stop);
    attempt.by_euler = attempt.by_euler || rings;
    PetscCall(attempt.by_euler ? try_euler(stepper, &attempt) : try_stages(stepper, &attempt));
    const PetscBool forced = transient->step > 0 || attempt.length <= always;
    rings = forced && stepper->at_corner && !attempt.by_euler && attempt.error > ringing &&
            !isinf(attempt.error);
    if (rings) continue;
    const PetscBool stands = forced ? !isinf(attempt.error) : attempt.error <= 1;
    steer(stepper, &attempt, stands);
    if (stands) return accept(stepper, &attempt);
    if (stepper->step < shortest_share * transient->end) return fail(stepper);
    if (!isinf(attempt.error)) stepper->step = fmax(stepper->step, 0.99 * always);
  }
}

PetscErrorCode fvp_stepper_balance(FvpStepper *stepper, PetscReal *balance) {
  FvpLinearisation whole = {.guess = &stepper->now,
                            .start = stepper->first_from_formula ? NULL : &stepper->first};
  const FvpTerms terms = fvp_linearisation_energy(stepper->physics->problem, &whole);

  FvpIntegral stored = {stepper->stored, fabs(stepper->stored), 0};

  if (!(terms.problem->depends.capacity & FVP_ON_T))
    PetscCall(fvp_physics_integrate(stepper->physics, &terms, &stored));
  const PetscReal size = stored.size + stepper->size;
  *balance = size > 0 ? (stored.value - stepper->came_in) / size : 0;
  return 0;
}
