#include "run/solve/transient.h"

#include "results/gather.h"
#include "run/solve/initial.h"
#include "solver/physics/time/stepper.h"

/* A save time this near, as a share of the run, is reached. */
static const PetscReal near = 1e-12;

/* Of a fixed length. Each adds a row to the histories. */
static const PetscReal most_steps = 1e8;

static const PetscReal least_tolerance = 1e-12;

typedef struct {
  FvpPhysics *physics;
  const FvpProbes *probes;
  FvpFrames *frames; /* borrowed; may be NULL */
  FvpSolution *solution;
  FvpSolution *step; /* the quantities and fields of the last step */
  FvpStepper stepper;
  PetscReal first_time;
  double started;
  PetscBool audited;
} Run;

static void clear_run(Run *run) {
  fvp_solution_destroy(&run->step);
  fvp_stepper_clear(&run->stepper);
}

static PetscErrorCode begin(Run *run) {
  FvpPhysics *physics = run->physics;
  const FvpCase *spec = physics->problem->spec;
  FvpStepper *stepper = &run->stepper;

  FVP_REQUIRE(spec->transient.step == 0 || spec->transient.end <= most_steps * spec->transient.step,
              "%s: a step of %g to the end at %g makes more than %.0f steps; give a longer one, or "
              "none, so that the tolerance steers it",
              spec->transient.place, spec->transient.step, spec->transient.end, most_steps);
  FVP_REQUIRE(spec->transient.tolerance >= least_tolerance,
              "%s: the tolerance is %g, but round-off allows no less than %g",
              spec->transient.place, spec->transient.tolerance, least_tolerance);
  PetscCall(fvp_stepper_create(physics, stepper));
  physics->problem->moment.t = 0;
  if (spec->initial.path) {
    PetscCall(fvp_initial_read(spec->initial.path, &stepper->method.now, &run->first_time));
    FVP_REQUIRE(
        run->first_time < (1 - near) * spec->transient.end,
        "%s: %s has reached t = %.8g, and a run goes on from there; give a later end than %.8g",
        spec->initial.place, spec->initial.path, run->first_time, spec->transient.end);
  } else if (spec->initial.steady) {
    PetscCall(fvp_physics_solve(physics, &run->solution->notes));
    if (!physics->answer.convergence.converged) return 0;
    PetscCall(fvp_profile_take(&stepper->method.now, physics->phi));
  }
  PetscCall(
      fvp_stepper_start(stepper, run->first_time, !spec->initial.path && !spec->initial.steady));
  physics->answer.convergence.converged = PETSC_TRUE;
  return 0;
}

static PetscErrorCode save(Run *run) {
  FvpSolution *step = run->step;

  if (!run->frames) return 0;
  if (run->stepper.n_steps)
    PetscCall(fvp_gather_fields(run->physics, PETSC_TRUE, step));
  else
    PetscCall(fvp_gather_profile(run->physics->problem, &run->stepper.method.now, step));
  const FvpFrame frame = {run->stepper.method.t, step->phi, step->gradient, step->vertex_phi,
                          run->stepper.method.now.numbers};
  return fvp_frames_add(run->frames, &frame);
}

/* The history that a result of each step goes to, or NULL. */
static const char *history_of(const FvpResults *results, const FvpResult *row) {
  const PetscBool is_inflow = row->item && !strcmp(row->item, "inflow");

  if (fvp_result_is(row, "probes")) return "transient.probes";
  if (fvp_result_is(row, "interfaces") && !strcmp(row->item, "flow")) return "transient.flows";
  if (is_inflow && fvp_result_is(row, "regions") &&
      fvp_results_at(results, FVP_KEY("boundaries", row->name, "inflow")))
    return NULL;
  return is_inflow ? "transient.inflows" : NULL;
}

static PetscErrorCode record(Run *run) {
  const FvpResults *step = &run->step->results;
  FvpResults *all = &run->solution->results;

  PetscCall(fvp_gather_quantities(run->physics, run->probes, run->step));
  PetscCall(fvp_results_append(all, FVP_KEY("transient", NULL, "time"), run->stepper.method.t));
  PetscCall(fvp_results_append(all, FVP_KEY("transient", NULL, "mean"),
                               fvp_results_value(step, FVP_KEY("phi", NULL, "mean"))));
  for (const FvpResult *row = step->rows; row < step->rows + step->n_rows; row++) {
    const char *kind = history_of(step, row);
    if (kind) PetscCall(fvp_results_append(all, FVP_KEY(kind, row->name, NULL), row->value));
  }
  return fvp_frames_add_step(run->frames, all);
}

/* Data may be narrow at any time, so they are audited after the steps 1, 2, 4, 8 and so on, until
 * that draws a warning. */
static PetscErrorCode audit(Run *run) {
  const FvpDependence *depends = &run->physics->problem->depends;
  const PetscInt n = run->stepper.n_steps, n_notes = run->solution->notes.n_notes;

  if (run->audited || (n & (n - 1))) return 0;
  PetscCall(fvp_physics_audit(run->physics, &run->solution->notes));
  run->audited =
      run->solution->notes.n_notes > n_notes || !(depends->source | depends->data | depends->h);
  return 0;
}

/* The steps that are left are taken to be as long as the last, and to cost the mean so far. */
static void show_progress(const Run *run) {
  const FvpStepper *stepper = &run->stepper;
  const PetscReal end = run->physics->problem->spec->transient.end;
  const PetscReal n_left = (end - stepper->method.t) / stepper->step;
  const PetscReal by_time =
      stepper->n_steps * (end - stepper->method.t) / (stepper->method.t - run->first_time);

  fvp_journal_progress(run->physics->settings->journal,
                       "t = %.6g of %.6g, step %" PetscInt_FMT ", about %.0f s left",
                       stepper->method.t, end, stepper->n_steps,
                       (fvp_clock() - run->started) * fmin(n_left, by_time) / stepper->n_steps);
}

static PetscErrorCode march(Run *run) {
  const FvpCaseTransient *transient = &run->physics->problem->spec->transient;
  const FvpConvergence *convergence = &run->physics->answer.convergence;
  const PetscReal slack = near * transient->end;

  for (PetscInt i = 0; i < transient->n_saves; i++) {
    if (transient->saves[i] < run->first_time - slack) continue;
    while (run->stepper.method.t < transient->saves[i] - slack) {
      PetscCall(
          fvp_journal_poll(run->physics->settings->journal, run->physics->problem->mesh->comm));
      PetscCall(fvp_stepper_advance(&run->stepper, transient->saves[i]));
      if (!convergence->converged) return 0;
      PetscCall(record(run));
      PetscCall(audit(run));
      show_progress(run);
    }
    PetscCall(save(run));
  }
  return 0;
}

static PetscErrorCode name_frames(PetscErrorCode code, const FvpFrames *frames) {
  char cause[FVP_MESSAGE_SIZE];

  snprintf(cause, sizeof cause, "%s", fvp_error_message());
  FVP_FAIL(code, "%s; the frames so far are in %s", cause, fvp_frames_unfinished(frames));
}

static PetscErrorCode conclude(Run *run) {
  FvpPhysics *physics = run->physics;
  FvpResults *results = &run->solution->results;
  const char *unfinished = fvp_frames_unfinished(run->frames);
  PetscReal balance;

  PetscCall(fvp_notes_copy(&run->solution->notes, &physics->advice));
  PetscCall(fvp_physics_warn_of_guess(physics, &run->solution->notes));
  PetscCall(fvp_results_count(results, FVP_KEY("transient", NULL, "steps"), run->stepper.n_steps));
  if (!physics->answer.convergence.converged)
    return unfinished ? fvp_physics_fail(physics, "%s; the frames so far are in %s",
                                         physics->answer.convergence.failure, unfinished)
                      : 0;
  PetscCall(fvp_stepper_balance(&run->stepper, &balance));
  physics->source = run->stepper.method.stages.source.value;
  return fvp_results_number(results, FVP_KEY("transient", NULL, "balance"), balance);
}

PetscErrorCode fvp_transient_run(FvpPhysics *physics, const FvpProbes *probes, FvpFrames **frames,
                                 FvpSolution *solution) {
  FVP_OWNED(clear_run) Run run = {physics, probes, .solution = solution, .started = fvp_clock()};
  const FvpProblem *problem = physics->problem;

  FVP_CALLOC(1, &run.step);
  fvp_journal_enter(physics->settings->journal, FVP_PHASE_SOLVE);
  PetscCall(begin(&run));
  if (!physics->answer.convergence.converged) return 0;
  PetscCall(fvp_frames_create(physics->settings->output, problem, problem->spec->transient.n_saves,
                              fvp_initial_form(&run.stepper.method.now), frames));
  run.frames = *frames;
  const PetscErrorCode code = march(&run);
  if (code && fvp_frames_unfinished(run.frames)) return name_frames(code, run.frames);
  PetscCall(code);
  return conclude(&run);
}
