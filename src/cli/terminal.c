#include "cli/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

FvpTerminal fvp_terminal_open(const FvpSession *session) {
  const int copy =
      session->options->json ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
  FILE *results = copy < 0 ? NULL : fdopen(copy, "w");

  if (!results) return (FvpTerminal){session, stdout};
  if (dup2(STDERR_FILENO, STDOUT_FILENO) >= 0) setvbuf(stdout, NULL, _IOLBF, 0);
  return (FvpTerminal){session, results};
}

static void print_news(FvpNews news, const char *text, void *context) {
  static const char *const prefixes[] = {[FVP_NEWS_NOTICE] = "fvpoisson: notice: ",
                                         [FVP_NEWS_WARNING] = "fvpoisson: warning: ",
                                         [FVP_NEWS_PROGRESS] = "",
                                         [FVP_NEWS_STEP] = ""};
  const FvpSession *session = ((const FvpTerminal *)context)->session;
  FILE *stream = news == FVP_NEWS_STEP && !session->options->json ? stdout : stderr;

  if (session->rank || (session->options->quiet && news != FVP_NEWS_WARNING)) return;
  fprintf(stream, "%s%s\n", prefixes[news], text);
  fflush(stream);
}

FvpListener fvp_terminal_listener(FvpTerminal *terminal) {
  return (FvpListener){.hear = print_news, .context = terminal};
}

PetscErrorCode fvp_terminal_report(const FvpTerminal *terminal) {
  const FvpSession *session = terminal->session;
  FVP_SCOPED char *text = NULL;

  if (session->rank) return 0;
  if (!session->options->json)
    PetscCall(fvp_table_render(&session->summary, &text));
  else if (session->json)
    PetscCall(fvp_json_render(session->json, &text));
  if (text) fputs(text, terminal->results);
  if (fflush(terminal->results) || ferror(terminal->results))
    FVP_FAIL(FVP_ERR_WRITE, "cannot write to standard output: %s", strerror(errno));
  return 0;
}
