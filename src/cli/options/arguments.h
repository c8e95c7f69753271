/* The command line: our options, and what is left over for PETSc. */
#pragma once

#include "run/options.h"

/* It runs before PETSc has started, so what is refused goes into `options->mistake`, and only a
 * lack of memory fails. Reading goes on after a mistake, since a later -help still counts. */
PetscErrorCode fvp_arguments_parse(int argc, char **argv, FvpOptions *options);
