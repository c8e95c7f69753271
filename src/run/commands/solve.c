/* fvpoisson solve */
#include "base/text.h"
#include "io/earlier.h"
#include "io/output/history.h"
#include "run/answer.h"
#include "run/commands/commands.h"
#include "run/petsc_options.h"
#include "run/report/report.h"
#include "run/report/summary.h"

static PetscErrorCode check_csv(const FvpSession *session) {
  const FvpCase *spec = session->spec;
  const char *path = session->options->csv, *output = session->options->output;
  FVP_SCOPED const char **inputs = NULL;

  FVP_REQUIRE(spec->transient.given,
              "-csv writes the histories of a transient case, and %s is steady",
              spec->path ? spec->path : spec->name);
  FVP_REQUIRE(!fvp_text_has_extension(path, ".h5") && !fvp_text_has_extension(path, ".xdmf") &&
                  !(output && !strcmp(path, output)),
              "-csv: \"%s\" is a name for the output of -o", path);
  if (session->rank) return 0;
  FVP_ALLOC(spec->n_files + 2, &inputs);
  inputs[0] = spec->path;
  inputs[1] = session->request.name;
  for (PetscInt i = 0; i < spec->n_files; i++) inputs[2 + i] = spec->files[i];
  return fvp_earlier_check(path, FVP_FILE_CSV, spec->n_files + 2, inputs);
}

static PetscErrorCode write_output(FvpSession *session, const FvpRun *run, const char *path) {
  if (!session->model->frames) return fvp_setup_write(&session->journal, run, path);
  PetscCall(fvp_setup_make_way(&session->journal, session->comm, path, "solve"));
  return fvp_frames_finish(session->model->frames, run);
}

static PetscErrorCode deliver(FvpSession *session, const char *path) {
  const FvpRun run = fvp_session_last_solve(session);
  const PetscBool converged = run.solution->converged;
  const char *csv = session->options->csv;

  PetscCall(fvp_petsc_warn_unused(session));
  if (converged && path) PetscCall(write_output(session, &run, path));
  if (converged && csv)
    FVP_TOGETHER(session->comm, session->rank ? 0 : fvp_history_save(&run.solution->results, csv));
  PetscCall(fvp_json_create(&session->json));
  PetscCall(fvp_report_solve(session, &run, session->json));
  if (!converged) return 0;
  if (path) PetscCall(fvp_json_text(session->json, "output", path));
  PetscCall(fvp_summary_solve(&session->summary, session));
  return fvp_summary_close(&session->summary, session, path);
}

PetscErrorCode fvp_command_solve(FvpSession *session) {
  PetscCall(fvp_setup_load_case(session));
  PetscCall(fvp_answer_plan(session));
  PetscCall(fvp_setup_output(session, session->spec, 1, &session->request.name, &session->output));
  const char *path = session->output;
  if (session->options->csv) FVP_TOGETHER(session->comm, check_csv(session));
  /* The library's caller may ask for a file later. */
  session->settings.skip_vertices = !path && !session->given;
  session->settings.output = path;
  PetscCall(fvp_answer_find(session));
  /* A refined mesh is no longer the generator's. */
  if (session->owns_spec && session->mesh->cells->n_roots) session->spec->n = -1;
  PetscCall(deliver(session, path));
  return fvp_answer_judge(&session->solution->results);
}
