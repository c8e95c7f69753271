/* The commands. Each is collective, fails on all ranks alike, and leaves its report in the session.
 */
#pragma once

#include "run/session.h"

/* Runs the command that the options name, unless they hold a mistake. */
PetscErrorCode fvp_command_run(FvpSession *session);

PetscErrorCode fvp_command_solve(FvpSession *session);
PetscErrorCode fvp_command_study(FvpSession *session);
PetscErrorCode fvp_command_sweep(FvpSession *session);
PetscErrorCode fvp_command_matrix(FvpSession *session);
PetscErrorCode fvp_command_mesh(FvpSession *session);

typedef struct {
  FvpCommand command;
  const char *name, *usage, *summary;
  PetscErrorCode (*run)(FvpSession *session);
} FvpCommandEntry;

/* Ends with a NULL name. */
extern const FvpCommandEntry fvp_commands[];

const FvpCommandEntry *fvp_command_entry(FvpCommand command);
