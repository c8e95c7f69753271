/* fvpoisson sweep: one answer for each combination of the values of -set. The model keeps all that
 * a change of parameters leaves good, and under -accuracy each run goes on from the last mesh. */
#include "base/text.h"
#include "run/answer.h"
#include "run/commands/commands.h"
#include "run/commands/sweep_trend.h"
#include "run/petsc_options.h"
#include "run/report/report.h"
#include "run/report/summary.h"
#include "run/report/sweep_report.h"

typedef struct {
  FvpSession *session;
  FvpAxes axes;
  FvpEffect *effects; /* [axes.n_axes] */
  FvpResults *runs;   /* [axes.n_combinations] */
  FvpJson *json;
  PetscInt n_refused, n_failed, n_short;
  FvpTrend trend; /* along the last parameter that has several values */
  char *subject;  /* names the current run */
} Sweep;

static void clear_sweep(Sweep *sweep) {
  sweep->session->journal.subject = NULL;
  for (PetscInt r = 0; sweep->runs && r < sweep->axes.n_combinations; r++)
    fvp_results_clear(&sweep->runs[r]);
  free(sweep->runs);
  free(sweep->effects);
  fvp_trend_clear(&sweep->trend);
  free(sweep->subject);
  fvp_json_destroy(&sweep->json);
  fvp_axes_clear(&sweep->axes);
}

/* Tries every combination on the case, so that a mistyped value costs no solve. */
static PetscErrorCode open_sweep(Sweep *sweep) {
  FvpSession *session = sweep->session;
  const FvpAxes *axes = &sweep->axes;

  PetscCall(fvp_setup_open_case(session));
  FVP_REQUIRE(session->options->sets.n_texts,
              "-set is missing: give a parameter its values, as in -set h=10,20,40");
  PetscCall(fvp_axes_read(&session->options->sets, &sweep->axes));
  FVP_CALLOC(axes->n_combinations, &sweep->runs);
  FVP_ALLOC(axes->n_axes, &sweep->effects);
  for (PetscInt r = axes->n_combinations - 1; r >= 0; r--)
    PetscCall(fvp_axes_apply(axes, r, session->spec));
  for (PetscInt a = 0; a < axes->n_axes; a++) {
    PetscCall(fvp_case_parameter_effect(session->spec, axes->axes[a].name, &sweep->effects[a]));
    if (sweep->effects[a] == FVP_AFFECTS_NOTHING)
      PetscCall(fvp_journal_note(&session->journal, FVP_WARNING,
                                 "-set %s: nothing in the case uses that parameter",
                                 axes->axes[a].name));
  }
  PetscCall(fvp_json_create(&sweep->json));
  return fvp_answer_plan(session);
}

static PetscErrorCode name_run(Sweep *sweep, PetscInt r) {
  fvp_memory_release(&sweep->subject);
  for (PetscInt a = 0; a < sweep->axes.n_axes; a++)
    PetscCall(fvp_text_append(&sweep->subject, "%s%s = %s", a ? ", " : "", sweep->axes.axes[a].name,
                              fvp_axes_value(&sweep->axes, r, a)));
  return 0;
}

/* A value such as `2 * other` follows the other parameter, so all are taken to change with any. */
static FvpEffect effect_of_step(const Sweep *sweep, PetscInt r) {
  FvpEffect effect = FVP_AFFECTS_DATA;
  PetscReal number;

  for (PetscInt a = 0; r > 0 && a < sweep->axes.n_axes; a++) {
    const char *text = fvp_axes_value(&sweep->axes, r, a);
    if (text != fvp_axes_value(&sweep->axes, r - 1, a) ||
        fvp_function_read_number("", text, &number))
      effect = PetscMax(effect, sweep->effects[a]);
  }
  return effect;
}

static PetscErrorCode prepare_run(Sweep *sweep, PetscInt r) {
  FvpSession *session = sweep->session;
  const FvpEffect effect = effect_of_step(sweep, r);

  PetscCall(fvp_axes_apply(&sweep->axes, r, session->spec));
  PetscCall(fvp_answer_plan(session));
  session->settings.skip_vertices = !session->given;
  if (effect == FVP_AFFECTS_MESH) fvp_session_forget_mesh(session);
  if (session->model)
    fvp_model_change(session->model,
                     effect == FVP_AFFECTS_DATA ? FVP_CHANGED_DATA : FVP_CHANGED_PROBLEM);
  return name_run(sweep, r);
}

/* The results of a run whose data were refused, such as a conductivity that became negative. */
static PetscErrorCode record_refusal(Sweep *sweep, FvpResults *results, FvpJson *report) {
  FvpSession *session = sweep->session;

  PetscCall(fvp_results_flag(results, FVP_KEY(NULL, NULL, "converged"), PETSC_FALSE));
  PetscCall(fvp_results_word(results, FVP_KEY(NULL, NULL, "failure"), fvp_error_message()));
  for (PetscInt i = 0; i < fvp_case_n_parameters(session->spec); i++) {
    const FvpSymbol *parameter = fvp_case_parameter(session->spec, i);
    PetscCall(fvp_results_number(results, FVP_KEY("parameters", parameter->name, NULL),
                                 parameter->value));
  }
  PetscCall(fvp_report_settings(session, &session->settings, report));
  PetscCall(fvp_json_results(report, results));
  return fvp_report_session(session, report);
}

static PetscErrorCode record_solve(Sweep *sweep, FvpResults *results, FvpJson *report) {
  FvpSession *session = sweep->session;
  const FvpRun run = fvp_session_last_solve(session);

  PetscCall(
      fvp_results_count(results, FVP_KEY(NULL, NULL, "cells"), session->mesh->n_global_cells));
  PetscCall(fvp_results_count(results, FVP_KEY(NULL, NULL, "setups"), session->model->n_setups));
  PetscCall(fvp_results_merge(results, &run.solution->results));
  PetscCall(fvp_report_solve(session, &run, report));
  return fvp_json_number(report, "setups", session->model->n_setups);
}

/* The number that the fastest parameter has in a run, or NaN. `starts` tells if it is its first. */
static PetscReal fastest_value(const Sweep *sweep, PetscInt r, PetscBool *starts) {
  PetscInt a = sweep->axes.n_axes - 1;
  PetscReal value;

  while (a > 0 && sweep->axes.axes[a].values.n_texts == 1) a--;
  *starts = r % sweep->axes.axes[a].values.n_texts == 0;
  return fvp_function_read_number("", fvp_axes_value(&sweep->axes, r, a), &value) ? NAN : value;
}

/* Solves run r from the trend of those before it, and afresh if that fails. */
static PetscErrorCode solve_along(Sweep *sweep, PetscInt r) {
  FvpSession *session = sweep->session;
  PetscBool starts, guessed;
  const PetscReal value = fastest_value(sweep, r, &starts);

  if (starts || isnan(value) || effect_of_step(sweep, r) != FVP_AFFECTS_DATA || !session->model)
    fvp_trend_clear(&sweep->trend);
  PetscCall(fvp_trend_guess(&sweep->trend, value, session->model, &guessed));
  const PetscErrorCode code = fvp_answer_find(session);
  if (guessed && session->model) fvp_model_guess(session->model, NULL, NULL);
  PetscCall(code);
  if (guessed && !session->solution->converged) PetscCall(fvp_answer_find(session));
  if (session->solution->converged && session->aims.accuracy == 0 && !isnan(value) &&
      !session->spec->transient.given && !session->model->physics.profile.numbers)
    return fvp_trend_learn(&sweep->trend, session->mesh, session->solution, value);
  fvp_trend_clear(&sweep->trend);
  return 0;
}

static PetscErrorCode run_combination(Sweep *sweep, PetscInt r) {
  FvpSession *session = sweep->session;
  FvpResults *results = &sweep->runs[r];
  FvpJson *report;

  PetscCall(prepare_run(sweep, r));
  PetscCall(fvp_json_array(sweep->json, "runs", &report));
  PetscCall(fvp_json_append_object(report, &report));
  session->journal.subject = sweep->subject;
  const PetscErrorCode code = solve_along(sweep, r);
  session->journal.subject = NULL;
  if (code != FVP_ERR_INPUT && code != FVP_ERR_DIVERGED) PetscCall(code);
  /* A first mesh that cannot be had is no better in the next run. */
  if (r == 0 && session->journal.phase < FVP_PHASE_PROBLEM) PetscCall(code);
  PetscCall(code ? record_refusal(sweep, results, report) : record_solve(sweep, results, report));
  fvp_journal_lap(&session->journal);
  sweep->n_refused += code == FVP_ERR_INPUT;
  if (fvp_answer_failure(results))
    ++*(fvp_results_find(results, "failure") ? &sweep->n_failed : &sweep->n_short);
  return 0;
}

static PetscErrorCode judge(Sweep *sweep) {
  const PetscInt n_runs = sweep->axes.n_combinations;

  for (PetscInt r = 0; r < n_runs; r++) {
    const char *failure = fvp_answer_failure(&sweep->runs[r]);
    if (!failure) continue;
    PetscCall(name_run(sweep, r));
    PetscCall(fvp_journal_note(&sweep->session->journal, FVP_WARNING, "with %s: %s", sweep->subject,
                               failure));
  }
  if (sweep->n_failed)
    FVP_FAIL(FVP_ERR_DIVERGED, "%" PetscInt_FMT " of %" PetscInt_FMT " runs failed",
             sweep->n_failed, n_runs);
  if (sweep->n_short)
    FVP_FAIL(FVP_ERR_SHORT, "%" PetscInt_FMT " of %" PetscInt_FMT " runs are short of the accuracy",
             sweep->n_short, n_runs);
  return 0;
}

PetscErrorCode fvp_command_sweep(FvpSession *session) {
  FVP_OWNED(fvp_run_files_clear) FvpRunFiles files = {0};
  FVP_OWNED(clear_sweep) Sweep sweep = {.session = session};

  PetscCall(open_sweep(&sweep));
  PetscCall(fvp_run_files_choose(session, session->spec, 1, &session->request.name, &files));
  for (PetscInt r = 0; r < sweep.axes.n_combinations; r++) PetscCall(run_combination(&sweep, r));
  /* What every run refuses is a mistake in the input, not a result. */
  FVP_REQUIRE(sweep.n_refused < sweep.axes.n_combinations, "%s",
              fvp_answer_failure(&sweep.runs[0]));
  PetscCall(fvp_petsc_warn_unused(session));
  session->json = FVP_TAKE(&sweep.json);
  PetscCall(fvp_sweep_report(session, &sweep.axes, sweep.runs, &files));
  return judge(&sweep);
}
