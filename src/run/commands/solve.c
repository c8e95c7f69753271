/* fvpoisson solve */
#include "run/commands/commands.h"
#include "run/petsc_options.h"
#include "run/report/report.h"
#include "run/report/summary.h"
#include "run/setup.h"

static PetscErrorCode deliver(FvpSession *session, const FvpRun *run, const char *path) {
  const PetscBool converged = run->solution->converged;

  PetscCall(fvp_petsc_warn_unused(session));
  if (converged && path) PetscCall(fvp_setup_write(&session->journal, run, path));
  PetscCall(fvp_json_create(&session->json));
  PetscCall(fvp_report_solve(session, run, session->json));
  if (!converged) FVP_FAIL(FVP_ERR_DIVERGED, "%s", run->solution->failure);
  if (path) PetscCall(fvp_json_text(session->json, "output", path));
  PetscCall(fvp_summary_solve(&session->summary, run));
  return fvp_summary_close(&session->summary, session, path);
}

static PetscErrorCode choose_settings(FvpSession *session, const FvpCase *spec,
                                      FvpSettings *settings) {
  const FvpOptions *options = session->options;

  PetscCall(fvp_setup_settings(session, spec, options->grad, options->flux, settings));
  const FvpFluxScheme *flux = settings->flux;
  if (options->grad && flux->own_gradient)
    PetscCall(fvp_journal_note(&session->journal, FVP_NOTICE,
                               "-grad has no role with the flux %s, which makes its own gradient",
                               flux->name));
  if (options->ls_weights && (flux->own_gradient || !settings->gradient.scheme->weighted))
    PetscCall(fvp_journal_note(&session->journal, FVP_NOTICE,
                               "-ls_weights has no role with the gradient %s",
                               fvp_settings_gradient_name(settings)));
  if (options->tol && options->cell_tol)
    PetscCall(fvp_journal_note(&session->journal, FVP_NOTICE, "-tol has no role with -cell_tol"));
  return 0;
}

/* The case then records what was used, for the output file. */
static PetscErrorCode choose_mesh(FvpSession *session, FvpCase *spec, FvpMeshRequest *request) {
  PetscCall(fvp_setup_request(session, spec, session->options->mesh, request));
  const PetscBool generated = fvp_generator_find(request->name) != NULL;
  spec->n = generated ? request->generator.n : -1;
  spec->seed = generated ? request->generator.seed : -1;
  spec->scale = request->scale;
  return 0;
}

PetscErrorCode fvp_command_solve(FvpSession *session) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_SCOPED char *path = NULL;
  FvpSettings *settings = &session->settings;
  FvpMeshRequest request;

  PetscCall(fvp_setup_load_case(session));
  FvpCase *spec = session->spec;
  PetscCall(choose_settings(session, spec, settings));
  PetscCall(choose_mesh(session, spec, &request));
  PetscCall(fvp_setup_output(session, spec, 1, &request.name, &path));
  PetscCall(fvp_setup_cells(session, &request, &cells));
  PetscCall(fvp_setup_mesh(session, &cells, fvp_settings_halo_depth(settings), &session->mesh));
  PetscCall(fvp_setup_problem(session, session->mesh, spec, &session->problem));
  PetscCall(fvp_setup_solution(session, session->problem, settings, &session->solution));
  const FvpRun run = fvp_session_last_solve(session);
  return deliver(session, &run, path);
}
