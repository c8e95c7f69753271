/* One run of the program: its options, and the journal whose news rank 0 prints. */
#pragma once

#include "base/journal.h"
#include "cli/options/options.h"

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const FvpOptions *options;
  FvpJournal journal;
  const char *subject; /* borrowed; opens each line of progress, or NULL */
  char *petsc_options; /* all that PETSc was given at its start, from files too */
} FvpSession;

/* Steps go to standard output unless that is JSON, and all else to standard error. -quiet keeps
 * only warnings. */
FvpListener fvp_session_listener(FvpSession *session);

#define fvp_session_clock fvp_clock
#define fvp_session_enter(session, phase) fvp_journal_enter(&(session)->journal, phase)
#define fvp_session_lap(session) fvp_journal_lap(&(session)->journal)
#define fvp_session_tell(session, notes) fvp_journal_tell(&(session)->journal, notes)
#define fvp_session_note(session, ...) fvp_journal_note(&(session)->journal, __VA_ARGS__)

/* An FvpMonitor whose context is the session: a long run shows its residual. */
void fvp_session_monitor(PetscInt iteration, PetscReal residual, void *context);
