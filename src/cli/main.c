#include <errno.h>

#include "cli/commands.h"
#include "cli/options/help.h"
#include "cli/options/petsc_options.h"
#include "cli/process/launch.h"
#include "cli/process/runtime.h"
#include "cli/process/signals.h"

static PetscErrorCode flush_output(void) {
  if (fflush(stdout) || ferror(stdout))
    FVP_FAIL(FVP_ERR_WRITE, "cannot write to standard output: %s", strerror(errno));
  return 0;
}

static int inform(const FvpOptions *options) {
  if (fvp_launch_rank() > 0) return 0;
  if (!(options->help ? fvp_help_print() : fvp_help_print_version()) && !fflush(stdout)) return 0;
  perror("fvpoisson: error: cannot write to standard output");
  return 1;
}

static PetscErrorCode run_command(FvpSession *session) {
  const FvpOptions *options = session->options;

  FVP_REQUIRE(!*options->mistake, "%s", options->mistake);
  PetscCall(fvp_command_entry(options->command)->run(session));
  PetscCall(fvp_petsc_warn_unused(session));
  return flush_output();
}

static int run(const FvpOptions *options) {
  FvpSession session = {.options = options};
  char message[FVP_MESSAGE_SIZE];
  MPI_Comm ending;

  session.journal = fvp_journal_open(fvp_session_listener(&session));
  if (!fvp_runtime_start_mpi(&session, &ending)) return 1;
  fvp_signals_install();
  PetscErrorCode code = fvp_runtime_start_petsc(&session);
  if (!code) code = run_command(&session);
  fvp_signals_silence();
  code = fvp_petsc_explain(&session, code, message);
  fvp_journal_clear(&session.journal);
  free(session.petsc_options);
  return fvp_runtime_stop(&ending, code, message);
}

int main(int argc, char **argv) {
  FVP_OWNED(fvp_options_clear) FvpOptions options = {0};

  if (fvp_options_parse(argc, argv, &options)) {
    fprintf(stderr, "fvpoisson: error: out of memory\n");
    return 1;
  }
  return options.help || options.version ? inform(&options) : run(&options);
}
