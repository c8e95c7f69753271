#include "cli/session.h"

static void print_news(FvpNews news, const char *text, void *context) {
  static const char *const prefixes[] = {[FVP_NEWS_NOTICE] = "fvpoisson: notice: ",
                                         [FVP_NEWS_WARNING] = "fvpoisson: warning: ",
                                         [FVP_NEWS_PROGRESS] = "",
                                         [FVP_NEWS_STEP] = ""};
  const FvpSession *session = context;
  FILE *stream = news == FVP_NEWS_STEP && !session->options->json ? stdout : stderr;

  if (session->rank || (session->options->quiet && news != FVP_NEWS_WARNING)) return;
  fprintf(stream, "%s%s\n", prefixes[news], text);
  fflush(stream);
}

FvpListener fvp_session_listener(FvpSession *session) {
  return (FvpListener){.hear = print_news, .context = session};
}

void fvp_session_monitor(PetscInt iteration, PetscReal residual, void *context) {
  FvpSession *session = context;

  session->journal.subject = session->subject;
  fvp_journal_progress(&session->journal, "iteration %" PetscInt_FMT ", residual %.2e", iteration,
                       residual);
  session->journal.subject = NULL;
}
