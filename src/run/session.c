#include "run/session.h"

FvpRun fvp_session_last_solve(const FvpSession *session) {
  return (FvpRun){.problem = session->problem,
                  .settings = &session->settings,
                  .solution = session->solution,
                  .command = session->options->command_line};
}

void fvp_session_clear(FvpSession *session) {
  fvp_solution_destroy(&session->solution);
  fvp_problem_destroy(&session->problem);
  fvp_mesh_destroy(&session->mesh);
  if (session->owns_spec) fvp_case_destroy(&session->spec);
  session->spec = NULL;
  fvp_journal_clear(&session->journal);
  fvp_memory_release(&session->petsc_options);
  fvp_json_destroy(&session->json);
  fvp_table_clear(&session->summary);
}
