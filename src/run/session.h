/* One run of a command, for the program or for the library. Start here.
 *
 * The caller fills the options and opens the journal. A command of commands/ then takes the steps
 * of setup.h from the case to a solution, writes its files, and leaves its report here, both as
 * JSON and as a table for people. Nothing in run/ prints. */
#pragma once

#include "base/journal.h"
#include "io/output.h"
#include "run/given.h"
#include "run/options.h"
#include "run/report/json.h"
#include "run/report/text.h"

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const FvpOptions *options;
  const FvpGiven *given; /* or NULL */
  FvpJournal journal;
  char *petsc_options; /* all that PETSc was given, from files too; NULL until it has started */

  /* The case, and the last mesh and solve. Each is NULL until its step has been taken. */
  FvpCase *spec;
  PetscBool owns_spec;
  FvpSettings settings;
  FvpMesh *mesh;
  FvpProblem *problem;
  FvpSolution *solution;

  /* A command that fails may still leave these, as one that did not converge does. */
  FvpJson *json;
  FvpTable summary;
} FvpSession;

FvpRun fvp_session_last_solve(const FvpSession *session);
void fvp_session_clear(FvpSession *session);
