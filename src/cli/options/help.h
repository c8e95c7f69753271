/* -help and -version, on standard output. Neither needs MPI or PETSc to have started. */
#pragma once

#include "base/error.h"

PetscErrorCode fvp_help_print(void);
PetscErrorCode fvp_help_print_version(void);
