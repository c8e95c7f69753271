#include "run/session.h"

void fvp_session_clear(FvpSession *session) {
  fvp_journal_clear(&session->journal);
  fvp_memory_release(&session->petsc_options);
  fvp_json_destroy(&session->json);
  fvp_table_clear(&session->summary);
}
