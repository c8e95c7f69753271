/* fvpoisson study. Start here: it makes a plan (plan.h), runs every scheme on every mesh, each mesh
 * built once, keeps a record (record.h) from which the errors are estimated (band.h), and
 * reports it (output.h). */
#include "base/text.h"
#include "mesh/refine/subdivide.h"
#include "run/commands/commands.h"
#include "run/model.h"
#include "run/report/report.h"
#include "run/study/facets.h"
#include "run/study/gradient_error.h"
#include "run/study/output.h"
#include "run/study/plan.h"

typedef struct {
  FvpSession *session;
  const FvpPlan *plan;
  FvpStudy study;
  FvpJson *holder;      /* owns the next */
  FvpJson *reports;     /* an array with each run's object, by serial number */
  FvpCells *subdivided; /* for the next step, made before this step's mesh consumes its cells */
  PetscReal misfit;     /* of the mesh that the series subdivides; see facets.h */
  PetscInt dim;         /* of the meshes so far, or 0 */
  PetscInt n_refusals;  /* runs that failed on bad input */
  char *subject;        /* names the current run */
} Progress;

static void clear_progress(Progress *progress) {
  progress->session->journal.subject = NULL;
  fvp_study_clear(&progress->study);
  fvp_json_destroy(&progress->holder);
  fvp_cells_destroy(&progress->subdivided);
  free(progress->subject);
}

/* Marks the run as failed if one scheme met the error, and passes on any other. */
static PetscErrorCode note_failure(Progress *progress, PetscErrorCode code, FvpStudyRun *run) {
  if (code != FVP_ERR_INPUT && code != FVP_ERR_DIVERGED) return code;
  progress->n_refusals += code == FVP_ERR_INPUT;
  return fvp_text_format(&run->failure, "%s", fvp_error_message());
}

/* The report of a run that has no solution. */
static PetscErrorCode report_outcome(Progress *progress, const FvpProblem *problem,
                                     const FvpStudyRun *run, FvpJson *report) {
  const FvpStudyCurve *curve = &progress->plan->curves[run->curve];
  const FvpWeights weights = progress->plan->schemes[0].gradient.weights;

  PetscCall(fvp_json_text(report, "case", problem->spec->name));
  PetscCall(fvp_report_mesh(problem->mesh, report));
  PetscCall(fvp_json_text(report, "grad", curve->grad));
  PetscCall(fvp_json_text(report, "ls_weights", fvp_weights_names[weights]));
  if (*curve->flux) PetscCall(fvp_json_text(report, "flux", curve->flux));
  PetscCall(fvp_json_flag(report, "converged", !run->failure));
  if (run->failure) PetscCall(fvp_json_text(report, "failure", run->failure));
  return fvp_report_session(progress->session, report);
}

static PetscErrorCode differentiate(Progress *progress, const FvpProblem *problem,
                                    const FvpSettings *settings, FvpStudyRun *run,
                                    FvpJson *report) {
  FvpNorms norms;

  fvp_journal_enter(&progress->session->journal, FVP_PHASE_SOLVE);
  const PetscErrorCode code = fvp_gradient_error_measure(problem, &settings->gradient, &norms);
  if (code) PetscCall(note_failure(progress, code, run));
  PetscCall(report_outcome(progress, problem, run, report));
  if (code) return 0;
  fvp_study_set_norms(run, &norms);
  return fvp_report_norms(&norms, report);
}

static PetscErrorCode solve(Progress *progress, FvpModel *model, const FvpSettings *settings,
                            FvpStudyRun *run, FvpJson *report) {
  FVP_OWNED(fvp_solution_destroy) FvpSolution *solution = NULL;
  const PetscErrorCode code = fvp_model_solve(model, &solution);

  if (code) {
    PetscCall(note_failure(progress, code, run));
    return report_outcome(progress, model->problem, run, report);
  }
  PetscCall(fvp_journal_tell(&progress->session->journal, &solution->notes));
  PetscCall(fvp_study_set_solution(&progress->study, run, solution, progress->misfit));
  return fvp_report_solve(progress->session, &(FvpRun){model->problem, settings, solution, NULL},
                          report);
}

static PetscErrorCode name_run(const FvpStudy *study, const FvpStudyRun *run, char **name) {
  const FvpStudyCurve *curve = &study->curves[run->curve];

  return fvp_text_format(name, "%s%s%s on %s with %" PetscInt_FMT " cells", curve->grad,
                         *curve->flux ? ", " : "", curve->flux, run->mesh, run->n_cells);
}

static PetscErrorCode run_scheme(Progress *progress, FvpModel *model, PetscInt curve) {
  const FvpPlan *plan = progress->plan;
  const FvpSettings *settings = &plan->schemes[curve % plan->n_schemes];
  const double start = fvp_clock();
  FvpStudyRun *run;
  FvpJson *report;

  PetscCall(fvp_study_add_run(&progress->study, curve, model->mesh, &run));
  PetscCall(fvp_json_append_object(progress->reports, &report));
  PetscCall(name_run(&progress->study, run, &progress->subject));
  progress->session->journal.subject = progress->subject;
  fvp_model_set_settings(model, settings);
  PetscCall(fvp_model_bind(model));
  PetscCall(plan->of_gradient ? differentiate(progress, model->problem, settings, run, report)
                              : solve(progress, model, settings, run, report));
  progress->session->journal.subject = NULL;
  run->seconds = fvp_clock() - start;
  fvp_journal_lap(&progress->session->journal);
  return 0;
}

static PetscErrorCode make_cells(Progress *progress, const FvpStep *step, FvpCells **cells) {
  FvpSession *session = progress->session;
  const FvpPlan *plan = progress->plan;

  fvp_journal_enter(&session->journal, FVP_PHASE_READ);
  *cells = FVP_TAKE(&progress->subdivided);
  if (!*cells) PetscCall(fvp_setup_cells(session, &step->request, cells));
  if (step->n_levels > 1) {
    double n_cells = (*cells)->n_cells;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &n_cells, 1, MPI_DOUBLE, MPI_SUM, session->comm));
    PetscCall(fvp_plan_check_size(plan, (*cells)->source, n_cells, (*cells)->dim, step->n_levels));
  }
  if (step + 1 == plan->steps + plan->n_steps || !step[1].subdivides) return 0;
  return fvp_subdivide_cells(session->comm, *cells, &progress->subdivided);
}

static PetscErrorCode run_step(Progress *progress, const FvpStep *step) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = NULL;
  FVP_OWNED(fvp_model_destroy) FvpModel *model = NULL;
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  const FvpPlan *plan = progress->plan;

  PetscCall(make_cells(progress, step, &cells));
  PetscCall(fvp_setup_mesh(progress->session, &cells, plan->halo_depth, &mesh));
  FVP_REQUIRE(!progress->dim || mesh->dim == progress->dim,
              "-mesh: %s is %dD, but the meshes before it are %dD", step->request.name,
              (int)mesh->dim, (int)progress->dim);
  progress->dim = mesh->dim;
  PetscCall(fvp_model_create(mesh, progress->study.spec, plan->schemes, &model));
  PetscCall(fvp_model_bind(model));
  if (!step->subdivides) progress->misfit = 0;
  if (!step->subdivides && progress->subdivided && !plan->of_gradient)
    PetscCall(fvp_facets_measure(model->problem, &notes, &progress->misfit));
  PetscCall(fvp_journal_tell(&progress->session->journal, &notes));
  for (PetscInt s = 0; s < plan->n_schemes; s++)
    PetscCall(run_scheme(progress, model, step->series * plan->n_schemes + s));
  return 0;
}

static PetscErrorCode tell_failures(Progress *progress) {
  const FvpStudy *study = &progress->study;
  PetscInt n_failed = 0;

  for (const FvpStudyRun *run = study->runs; run < study->runs + study->n_runs; run++) {
    if (!run->failure) continue;
    n_failed++;
    PetscCall(name_run(study, run, &progress->subject));
    PetscCall(fvp_journal_note(&progress->session->journal, FVP_WARNING, "%s failed: %s",
                               progress->subject, run->failure));
  }
  if (!n_failed) return 0;
  FVP_FAIL(FVP_ERR_DIVERGED, "%" PetscInt_FMT " of %" PetscInt_FMT " runs failed", n_failed,
           study->n_runs);
}

/* Every level has about the same error in time, so no comparison of levels shows it. */
static PetscErrorCode warn_of_time(FvpSession *session) {
  const FvpCaseTransient *transient = &session->spec->transient;

  if (!transient->given) return 0;
  return fvp_journal_note(&session->journal, FVP_WARNING,
                          "%s: a study refines the mesh alone, so its bands leave out the error in "
                          "time; to see that, run again with a smaller %s",
                          transient->place, transient->step > 0 ? "step" : "tolerance");
}

PetscErrorCode fvp_command_study(FvpSession *session) {
  FVP_OWNED(fvp_plan_clear) FvpPlan plan = {0};
  FVP_OWNED(fvp_run_files_clear) FvpRunFiles files = {0};
  FVP_OWNED(clear_progress) Progress progress = {.session = session, .plan = &plan};
  FvpStudy *study = &progress.study;

  PetscCall(fvp_setup_load_case(session));
  const FvpCase *spec = session->spec;
  PetscCall(fvp_plan_make(session, spec, &plan));
  PetscCall(fvp_run_files_choose(session, spec, plan.meshes.n_items, plan.meshes.items, &files));
  *study = (FvpStudy){.spec = spec, .curves = plan.curves, .of_gradient = plan.of_gradient};
  PetscCall(fvp_json_create(&progress.holder));
  PetscCall(fvp_json_array(progress.holder, "runs", &progress.reports));
  for (PetscInt i = 0; i < plan.n_steps; i++) PetscCall(run_step(&progress, &plan.steps[i]));
  /* What every run refuses is a mistake in the input, not a result. */
  FVP_REQUIRE(progress.n_refusals < study->n_runs, "%s", study->runs[0].failure);
  if (!plan.of_gradient) PetscCall(warn_of_time(session));
  PetscCall(fvp_study_conclude(study));
  PetscCall(fvp_study_output(session, study, progress.reports, &files));
  return tell_failures(&progress);
}
