/* One run of a command, for the program or for the library. Start here.
 *
 * The caller fills the options and opens the journal. A command of commands/ then takes the steps
 * of setup.h and answer.h from the case to a solution, writes its files, and leaves its report
 * here, both as JSON and as a table for people. Nothing in run/ prints. */
#pragma once

#include "base/journal.h"
#include "io/load.h"
#include "io/output.h"
#include "run/given.h"
#include "run/model.h"
#include "run/options.h"
#include "run/report/json.h"
#include "run/report/text.h"

/* How well the answer is to be known. All zeros asks for nothing. */
typedef struct {
  PetscBool bands;    /* also true with an accuracy */
  PetscReal accuracy; /* a fraction, or 0 for no refinement */
  FvpTexts goals;     /* none for the default ones */
  PetscInt max_cells; /* -1 for the default */
} FvpAims;

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const FvpOptions *options;
  const FvpGiven *given; /* or NULL */
  FvpJournal journal;
  char *petsc_options; /* all that PETSc was given, from files too; NULL until it has started */

  /* The case, and the last mesh and solve. Each is empty until its step has been taken. */
  FvpCase *spec;
  PetscBool owns_spec;
  FvpAims aims;
  FvpSettings settings;
  FvpMeshRequest request;
  char *output; /* the file that `solve` writes, which the settings borrow; or NULL */
  FvpMesh *mesh;
  FvpModel *model;
  FvpSolution *solution;

  /* A command that fails may still leave these, as one that did not converge does. */
  FvpJson *json;
  FvpTable summary;
} FvpSession;

/* The session must have a solution. */
FvpRun fvp_session_last_solve(const FvpSession *session);

/* Frees the solution, the model and the mesh. Collective, as is the next. */
void fvp_session_forget_mesh(FvpSession *session);
void fvp_session_clear(FvpSession *session);
