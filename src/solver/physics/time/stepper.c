#include "solver/physics/time/stepper.h"

#include "solver/physics/nonlinear.h"

/* A new length costs a new preconditioner, so where one would last, a step grows only by the first
 * factor or more. */
static const PetscReal least_growth = 1.5, most_growth = 8, safety = 0.8;

/* For a few steps after one was rejected, they grow by this at most. */
static const PetscReal wary_growth = 2;
enum { CALM = 3 };

/* In a linear problem, one step in so many gets the close estimate of its error. */
enum { CLOSE_LOOK = 4 };

/* Shares of the run: the first step tried, the longest, and the shortest. A jump in the data has no
 * step that resolves it, so after a corner any step stands that is this share of the way to the
 * next. */
static const PetscReal first_share = 1e-3, longest_share = 0.05, shortest_share = 1e-13,
                       corner_share = 1e-5;

/* A step after a corner that must stand with an error of this many tolerances has met a jump. */
static const PetscReal ringing = 100;

/* A run is hopeless if so many stages fail within this share of it. */
enum { MOST_FAILURES = 300 };
static const PetscReal hopeless_share = 1e-2;

static FvpPhysics *physics_of(const FvpStepper *stepper) {
  return stepper->method.stages.physics;
}

static const FvpCaseTransient *transient_of(const FvpStepper *stepper) {
  return &physics_of(stepper)->problem->spec->transient;
}

PetscErrorCode fvp_stepper_create(FvpPhysics *physics, FvpStepper *stepper) {
  return fvp_method_create(physics, &stepper->method);
}

void fvp_stepper_clear(FvpStepper *stepper) {
  fvp_method_clear(&stepper->method);
  fvp_profile_clear(&stepper->first);
  fvp_pulses_clear(&stepper->pulses);
  *stepper = (FvpStepper){0};
}

/* Where the data start small, the range so far would hold the first steps to errors that cannot
 * matter, and in the tail of a pulse to the very last digits. */
static PetscErrorCode look_ahead(FvpStepper *stepper) {
  FvpTimeMethod *method = &stepper->method;
  const FvpCaseTransient *transient = transient_of(stepper);
  PetscReal time, duration;

  if (transient->step > 0) return 0;
  PetscCall(fvp_pulses_create(physics_of(stepper)->problem, method->t,
                              0.5 * (method->now.least + method->now.most), &stepper->pulses));
  if (!fvp_pulses_loudest(&stepper->pulses, method->t, transient->end, &time, &duration)) return 0;
  return fvp_method_foresee(method, time, duration);
}

PetscErrorCode fvp_stepper_start(FvpStepper *stepper, PetscReal t, PetscBool from_formula) {
  FvpTimeMethod *method = &stepper->method;
  FvpPhysics *physics = physics_of(stepper);
  FvpProblem *problem = physics->problem;
  const FvpCaseTransient *transient = transient_of(stepper);
  PetscBool fits;

  fvp_physics_drop_system(physics);
  physics->linearisation = (FvpLinearisation){0};
  physics->n_nonlinear = 0;
  problem->moment.t = method->t = stepper->corner = t;
  method->from_formula = from_formula;
  stepper->step = transient->step > 0 ? transient->step : first_share * (transient->end - t);
  if (from_formula) {
    PetscCall(fvp_profile_take_function(&method->now, fvp_linearisation_initial, problem));
  } else {
    PetscCall(fvp_profile_create(problem->mesh, physics->settings->flux, &stepper->first));
    PetscCall(fvp_profile_copy(&stepper->first, &method->now));
  }
  method->range = (FvpRange){method->now.least, method->now.most};
  PetscCall(look_ahead(stepper));
  PetscCall(fvp_profile_copy(&physics->profile, &method->now));
  PetscCall(fvp_problem_try_moment(problem, fvp_profile_moment(&physics->profile, t), &fits));
  return fits ? 0 : FVP_ERR_INPUT;
}

/* Equal steps to the next stop, so that one system serves them all; shorter if they would miss a
 * pulse. */
static FvpAttempt plan(FvpStepper *stepper, PetscReal stop) {
  static const PetscReal rounding = 1e-9;
  const PetscReal t = stepper->method.t, target = fmin(stop, stepper->corner);

  for (;;) {
    const PetscReal n_steps = ceil((target - t) / stepper->step * (1 - rounding));
    const PetscReal length = (target - t) / n_steps;
    const PetscReal times[] = {t, t + FVP_STAGE_SHARE * length, n_steps > 1 ? t + length : target};
    if (length < 4 * shortest_share * transient_of(stepper)->end ||
        !fvp_pulses_hidden(&stepper->pulses, times))
      return (FvpAttempt){.length = length, .end = times[2]};
    stepper->step = 0.5 * length;
  }
}

static void steer(FvpStepper *stepper, const FvpAttempt *attempt, PetscBool stands) {
  const FvpCaseTransient *transient = transient_of(stepper);
  const PetscReal factor = safety * pow(attempt->error, attempt->by_euler ? -0.5 : -1.0 / 3);
  const PetscReal grown =
      attempt->length * fmin(factor, stepper->n_calm < CALM ? wary_growth : most_growth);

  stepper->n_calm = stands ? stepper->n_calm + 1 : 0;

  if (isinf(attempt->error))
    stepper->step = 0.25 * attempt->length;
  else if (!stands)
    stepper->step =
        attempt->length * PetscClipInterval(factor, attempt->by_euler ? 0.02 : 0.2, 0.7);
  else if (transient->step > 0)
    stepper->step = fmin(transient->step, 2 * stepper->step);
  else if (factor >= least_growth)
    stepper->step = fmax(stepper->step, grown);
  else if (fvp_nonlinear_is_needed(physics_of(stepper)) && attempt->error <= 1)
    stepper->step = grown;
  if (transient->step == 0) stepper->step = fmin(stepper->step, longest_share * transient->end);
}

static PetscErrorCode fail(const FvpStepper *stepper) {
  static const char opening[] = "did not converge: ";
  FvpPhysics *physics = physics_of(stepper);
  const FvpTimeMethod *method = &stepper->method;
  const char *cause = physics->answer.convergence.failure;

  if (cause && !strncmp(cause, opening, strlen(opening))) cause += strlen(opening);
  return fvp_physics_fail(
      physics, "%sat t = %.8g, with phi from %.4g to %.4g, not even a step of %.1e succeeds: %s",
      opening, method->t, method->now.least, method->now.most, stepper->step,
      cause ? cause : "phi changes too fast, as in thermal runaway");
}

/* Counts a failed stage. */
static PetscBool is_hopeless(FvpStepper *stepper) {
  const PetscReal t = stepper->method.t;

  if (t > stepper->failing_since + hopeless_share * transient_of(stepper)->end) {
    stepper->failing_since = t;
    stepper->n_failures = 0;
  }
  return ++stepper->n_failures > MOST_FAILURES;
}

static PetscErrorCode give_up(const FvpStepper *stepper) {
  return fvp_physics_fail(physics_of(stepper),
                          "did not converge: near t = %.8g the nonlinear iteration fails again and "
                          "again, and the step is down to %.1e. A source or an inflow that jumps "
                          "with phi, as in a thermostat, can switch without end: give it a ramp",
                          stepper->method.t, stepper->step);
}

static PetscErrorCode accept(FvpStepper *stepper, const FvpAttempt *attempt) {
  stepper->n_steps++;
  stepper->came_in += attempt->came_in;
  stepper->size += attempt->size;
  stepper->stored += attempt->stored;
  return fvp_method_accept(&stepper->method, attempt);
}

PetscErrorCode fvp_stepper_advance(FvpStepper *stepper, PetscReal stop) {
  const FvpCaseTransient *transient = transient_of(stepper);
  const PetscReal t = stepper->method.t, shortest = shortest_share * transient->end;
  const PetscBool at_corner = t >= stepper->corner - shortest;

  if (at_corner)
    PetscCall(
        fvp_problem_next_corner(physics_of(stepper)->problem, t, transient->end, &stepper->corner));
  const PetscReal always = at_corner ? corner_share * (stepper->corner - t) : 0;
  for (PetscBool rings = stepper->n_steps == 0;;) {
    FvpAttempt attempt = plan(stepper, stop);
    attempt.by_euler = rings;
    attempt.at_corner = at_corner;
    attempt.is_saved = attempt.end == stop;
    attempt.may_grow =
        stepper->step < longest_share * transient->end &&
        (fvp_nonlinear_is_needed(physics_of(stepper)) || stepper->n_steps % CLOSE_LOOK == 0);
    PetscCall(fvp_method_try(&stepper->method, &attempt));
    const PetscBool forced = transient->step > 0 || attempt.length <= always;
    const PetscBool solved = !isinf(attempt.error);
    if (forced && at_corner && !rings && solved && attempt.error > ringing) {
      rings = PETSC_TRUE;
      continue;
    }
    const PetscBool stands = forced ? solved : attempt.error <= 1;
    steer(stepper, &attempt, stands);
    if (stands) return accept(stepper, &attempt);
    if (solved) stepper->step = fmax(stepper->step, 0.99 * always);
    if (stepper->step < shortest && !(solved && at_corner)) return fail(stepper);
    if (!solved && is_hopeless(stepper)) return give_up(stepper);
  }
}

PetscErrorCode fvp_stepper_balance(FvpStepper *stepper, PetscReal *balance) {
  const FvpRange range = stepper->method.range;
  FvpLinearisation whole = {.guess = &stepper->method.now,
                            .start = stepper->first.numbers ? &stepper->first : NULL};
  const FvpTerms terms = fvp_linearisation_energy(physics_of(stepper)->problem, &whole);
  FvpIntegral stored = {stepper->stored, fabs(stepper->stored), 0};

  if (!(terms.problem->depends.capacity & FVP_ON_T))
    PetscCall(fvp_physics_integrate(physics_of(stepper), &terms, &stored));
  const PetscReal size = stored.size + stepper->size;
  /* Where nothing happened, both are round-off. */
  const PetscBool moved =
      range.upper - range.lower > 1e3 * PETSC_MACHINE_EPSILON * fmax(range.upper, -range.lower);
  *balance = moved && size > 0 ? (stored.value - stepper->came_in) / size : 0;
  return 0;
}
