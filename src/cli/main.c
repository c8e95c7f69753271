#include "base/launch.h"
#include "cli/options/arguments.h"
#include "cli/options/help.h"
#include "cli/process/runtime.h"
#include "cli/process/signals.h"
#include "cli/terminal.h"
#include "run/commands/commands.h"
#include "run/petsc_options.h"

static int inform(const FvpOptions *options) {
  if (fvp_launch_rank() > 0) return 0;
  if (!(options->help ? fvp_help_print() : fvp_help_print_version()) && !fflush(stdout)) return 0;
  perror("fvpoisson: error: cannot write to standard output");
  return 1;
}

static int run(const FvpOptions *options) {
  FvpSession session = {.options = options};
  FvpTerminal terminal = fvp_terminal_open(&session);
  char message[FVP_MESSAGE_SIZE];
  MPI_Comm ending;

  session.journal = fvp_journal_open(fvp_terminal_listener(&terminal));
  fvp_signals_allow_large_files();
  if (!fvp_runtime_start_mpi(&session, &ending)) return 1;
  fvp_signals_install(&session);
  PetscErrorCode code = fvp_runtime_start_petsc(&session);
  if (!code) code = fvp_command_run(&session);
  code = fvp_petsc_explain(session.petsc_options, code, message);
  const PetscErrorCode unprinted = fvp_terminal_report(&terminal);
  if (unprinted) code = fvp_petsc_explain("", unprinted, message);
  fvp_signals_silence();
  fvp_session_clear(&session);
  return fvp_runtime_stop(&ending, code, message);
}

int main(int argc, char **argv) {
  FVP_OWNED(fvp_options_clear) FvpOptions options = {0};

  if (fvp_arguments_parse(argc, argv, &options)) {
    fprintf(stderr, "fvpoisson: error: out of memory\n");
    return 1;
  }
  return options.help || options.version ? inform(&options) : run(&options);
}
