#include "run/answer.h"

#include "run/adapt/adapt.h"

static PetscErrorCode note_idle_options(FvpSession *session) {
  const FvpOptions *options = session->options;
  const FvpSettings *settings = &session->settings;
  const FvpFluxScheme *flux = settings->flux;
  FvpJournal *journal = &session->journal;

  if (options->grad && flux->own_gradient)
    PetscCall(fvp_journal_note(journal, FVP_NOTICE,
                               "-grad has no role with the flux %s, which makes its own gradient",
                               flux->name));
  if (options->ls_weights && (flux->own_gradient || !settings->gradient.scheme->weighted))
    PetscCall(fvp_journal_note(journal, FVP_NOTICE, "-ls_weights has no role with the gradient %s",
                               fvp_settings_gradient_name(settings)));
  if (options->tol && options->cell_tol)
    PetscCall(fvp_journal_note(journal, FVP_NOTICE, "-tol has no role with -cell_tol"));
  if (options->goals && !session->aims.bands)
    PetscCall(
        fvp_journal_note(journal, FVP_NOTICE, "-goals has no role without -bands or -accuracy"));
  if (options->max_cells >= 0 && session->aims.accuracy == 0)
    PetscCall(fvp_journal_note(journal, FVP_NOTICE, "-max_cells has no role without -accuracy"));
  return 0;
}

static PetscErrorCode choose_settings(FvpSession *session) {
  const FvpOptions *options = session->options;
  const FvpCase *spec = session->spec;
  const FvpAims *aims = &session->aims;
  const PetscBool by_option = options->bands || options->accuracy > 0;
  const char *aim = aims->accuracy > 0 ? "accuracy" : "bands";
  FvpSettings *settings = &session->settings;

  PetscCall(fvp_setup_settings(session, spec, options->grad, options->flux, settings));
  if (!aims->bands) return 0;
  FVP_REQUIRE(!spec->transient.given, "%s: the case is transient, and %s%s is only for steady ones",
              spec->transient.place, by_option ? "-" : "", aim);
  if (options->flux || spec->flux.text) return 0;
  return fvp_settings_set(settings, "flux", aims->accuracy > 0 ? "hybrid2" : "hybrid1", aim);
}

/* The case then records what was used, for the output file. */
static PetscErrorCode choose_mesh(FvpSession *session) {
  const FvpFluxScheme *flux = session->settings.flux;
  FvpMeshRequest *request = &session->request;
  FvpCase *spec = session->spec;

  PetscCall(fvp_setup_request(session, spec, session->options->mesh, request));
  /* The other schemes flatten curved cells, but need them to tell what that costs. */
  request->geometry.order = flux->hybrid ? PetscMax(flux->degree + 1, 2) : 2;
  const PetscBool generated = fvp_generator_find(request->name) != NULL;
  spec->n = generated ? request->generator.n : -1;
  spec->seed = generated ? request->generator.seed : -1;
  spec->scale = request->scale;
  return 0;
}

PetscErrorCode fvp_answer_plan(FvpSession *session) {
  PetscCall(fvp_setup_aims(session, session->spec, &session->aims));
  PetscCall(choose_settings(session));
  PetscCall(note_idle_options(session));
  return choose_mesh(session);
}

static PetscErrorCode refine(FvpSession *session) {
  FVP_OWNED(fvp_solved_mesh_clear) FvpSolvedMesh best = {0};
  FVP_SCOPED char *shortfall = NULL;

  fvp_solution_destroy(&session->solution);
  PetscCall(fvp_adapt_run(session, &session->aims, session->request, &best, &shortfall));
  fvp_session_forget_mesh(session);
  session->mesh = FVP_TAKE(&best.mesh);
  session->model = FVP_TAKE(&best.model);
  session->solution = FVP_TAKE(&best.solution);
  if (!shortfall) return 0;
  return fvp_results_word(&session->solution->results, FVP_KEY("accuracy", NULL, "failure"),
                          shortfall);
}

PetscErrorCode fvp_answer_find(FvpSession *session) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;

  if (session->aims.accuracy > 0) return refine(session);
  if (!session->mesh) {
    PetscCall(fvp_setup_cells(session, &session->request, &cells));
    PetscCall(fvp_setup_mesh(session, &cells, fvp_settings_halo_depth(&session->settings),
                             &session->mesh));
  }
  return fvp_setup_solve(session);
}

const char *fvp_answer_failure(const FvpResults *results) {
  const FvpResult *failure = fvp_results_find(results, "failure");

  if (!failure) failure = fvp_results_find(results, "accuracy.failure");
  return failure ? failure->word : NULL;
}

PetscErrorCode fvp_answer_judge(const FvpResults *results) {
  const char *failure = fvp_answer_failure(results);

  if (!failure) return 0;
  FVP_FAIL(fvp_results_find(results, "failure") ? FVP_ERR_DIVERGED : FVP_ERR_SHORT, "%s", failure);
}
