/* Errors travel as PETSc codes. The entry points push PetscReturnErrorHandler, so raising one
 * prints nothing: it keeps the message for fvp_error_message(). */
#pragma once

#include <petscsys.h>

#define FVP_ERR_INPUT PETSC_ERR_USER_INPUT       /* the user's files, options or arguments */
#define FVP_ERR_WRITE PETSC_ERR_FILE_WRITE       /* an output could not be written */
#define FVP_ERR_DIVERGED PETSC_ERR_NOT_CONVERGED /* an iteration did not converge */

/* Solved, but short of the accuracy asked for; and the user asked to stop. */
#define FVP_ERR_SHORT ((PetscErrorCode)(PETSC_ERR_MAX_VALUE + 1))
#define FVP_ERR_INTERRUPTED ((PetscErrorCode)(PETSC_ERR_MAX_VALUE + 2))

enum { FVP_MESSAGE_SIZE = 1024 }; /* PETSc cuts messages at this many bytes */

/* Returns from the calling function with a printf-style message. */
#define FVP_FAIL(code, ...) SETERRQ(PETSC_COMM_SELF, code, __VA_ARGS__)

/* Refuses bad input unless the condition holds. */
#define FVP_REQUIRE(condition, ...)                                                                \
  PetscCheck(condition, PETSC_COMM_SELF, FVP_ERR_INPUT, __VA_ARGS__)

/* Runs a step that may fail on some ranks only, and returns its error on all. Collective; the step
 * itself must not communicate. */
#define FVP_TOGETHER(comm, step) PetscCall(fvp_error_agree(comm, step))

/* Gives every rank the code and message of the lowest rank that failed, or 0. Collective. */
PetscErrorCode fvp_error_agree(MPI_Comm comm, PetscErrorCode code);

/* The message of the last error raised on this rank; valid until the next. */
const char *fvp_error_message(void);

/* 0 for no error, 2 for bad input, 3 for no convergence, 4 for too little accuracy, 130 for an
 * interruption, and 1 for all else. */
int fvp_error_exit_status(PetscErrorCode code);
