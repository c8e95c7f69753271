/* fvpoisson solve */
#include "run/answer.h"
#include "run/commands/commands.h"
#include "run/petsc_options.h"
#include "run/report/report.h"
#include "run/report/summary.h"

static PetscErrorCode deliver(FvpSession *session, const char *path) {
  const FvpRun run = fvp_session_last_solve(session);
  const PetscBool converged = run.solution->converged;

  PetscCall(fvp_petsc_warn_unused(session));
  if (converged && path) PetscCall(fvp_setup_write(&session->journal, &run, path));
  PetscCall(fvp_json_create(&session->json));
  PetscCall(fvp_report_solve(session, &run, session->json));
  if (!converged) return 0;
  if (path) PetscCall(fvp_json_text(session->json, "output", path));
  PetscCall(fvp_summary_solve(&session->summary, session));
  return fvp_summary_close(&session->summary, session, path);
}

PetscErrorCode fvp_command_solve(FvpSession *session) {
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_setup_load_case(session));
  PetscCall(fvp_answer_plan(session));
  PetscCall(fvp_setup_output(session, session->spec, 1, &session->request.name, &path));
  /* The library's caller may ask for a file later. */
  session->settings.skip_vertices = !path && !session->given;
  PetscCall(fvp_answer_find(session));
  /* A refined mesh is no longer the generator's. */
  if (session->owns_spec && session->mesh->cells->n_roots) session->spec->n = -1;
  PetscCall(deliver(session, path));
  return fvp_answer_judge(&session->solution->results);
}
