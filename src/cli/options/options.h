/* The command line: our options, and what is left over for PETSc. */
#pragma once

#include "base/memory.h"

/* Bits, so that an option can list the commands that take it. */
typedef enum { FVP_COMMAND_SOLVE = 1, FVP_COMMAND_STUDY = 2, FVP_COMMAND_MESH = 4 } FvpCommand;

/* Texts point into argv, and are NULL if not given. Counts are -1 if not given, and scale is 0. */
typedef struct {
  FvpCommand command;
  const char *case_name, *mesh, *output;
  PetscInt n, dim, seed;
  PetscReal scale;
  const char *grad, *ls_weights, *flux; /* in a study, mesh, grad and flux may be lists */
  const char *outer, *linear, *tol, *cell_tol, *max_outer;
  PetscInt levels;
  const char *of, *csv;
  PetscInt parts;
  PetscBool json, quiet, help, version;

  char mistake[FVP_MESSAGE_SIZE]; /* why the command line is refused, or empty */
  char *command_line;             /* quoted for a shell */
  int n_petsc_words;
  char **petsc_words; /* [n_petsc_words + 1] the program's name, PETSc's options, then NULL */
} FvpOptions;

/* Finds unknown and misplaced options, and numbers out of range; the last of repeated options
 * counts. It runs before PETSc has started and can keep a message, so those go into `mistake`, and
 * only a lack of memory fails. */
PetscErrorCode fvp_options_parse(int argc, char **argv, FvpOptions *options);
void fvp_options_clear(FvpOptions *options);
