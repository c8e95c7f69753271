/* What the program prints. Only rank 0 does. */
#pragma once

#include "run/session.h"

typedef struct {
  const FvpSession *session;
  FILE *results; /* standard output, as it was at the start */
} FvpTerminal;

/* Under -json, whatever else writes to standard output from now on reaches standard error: PETSc,
 * hypre and MUMPS each print in their own way. */
FvpTerminal fvp_terminal_open(const FvpSession *session);

/* Steps go to standard output unless that is JSON, and all else to standard error. -quiet keeps
 * only warnings. */
FvpListener fvp_terminal_listener(FvpTerminal *terminal);

/* Prints the session's JSON or its summary, if it has one. */
PetscErrorCode fvp_terminal_report(const FvpTerminal *terminal);
