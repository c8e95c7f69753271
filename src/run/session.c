#include "run/session.h"

FvpRun fvp_session_last_solve(const FvpSession *session) {
  return (FvpRun){.problem = session->model->problem,
                  .settings = &session->model->settings,
                  .solution = session->solution,
                  .command = session->options->command_line};
}

void fvp_session_forget_mesh(FvpSession *session) {
  fvp_solution_destroy(&session->solution);
  fvp_model_destroy(&session->model);
  fvp_mesh_destroy(&session->mesh);
}

void fvp_session_clear(FvpSession *session) {
  fvp_session_forget_mesh(session);
  if (session->owns_spec) fvp_case_destroy(&session->spec);
  session->spec = NULL;
  fvp_texts_clear(&session->aims.goals);
  fvp_journal_clear(&session->journal);
  fvp_memory_release(&session->petsc_options);
  fvp_memory_release(&session->output);
  fvp_json_destroy(&session->json);
  fvp_table_clear(&session->summary);
}
