#include "base/error.h"

PetscErrorCode fvp_error_agree(MPI_Comm comm, PetscErrorCode code) {
  struct {
    PetscErrorCode code;
    char message[FVP_MESSAGE_SIZE];
  } error = {code, ""};
  int rank, size;

  if (code) snprintf(error.message, sizeof error.message, "%s", fvp_error_message());
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  int first = code ? rank : size;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == size) return 0;
  PetscCallMPI(MPI_Bcast(&error, sizeof error, MPI_BYTE, first, comm));
  FVP_FAIL(error.code, "%s", error.message);
}

const char *fvp_error_message(void) {
#if PETSC_VERSION_GE(3, 25, 0)
  const char *message = NULL;
#else
  char *message = NULL;
#endif
  return PetscErrorMessage(PETSC_ERR_LIB, NULL, &message) || !message ? "" : message;
}

int fvp_error_exit_status(PetscErrorCode code) {
  if (!code) return 0;
  if (code == FVP_ERR_INPUT) return 2;
  if (code == FVP_ERR_SHORT) return 4;
  if (code == FVP_ERR_INTERRUPTED) return 130;
  return code == FVP_ERR_DIVERGED ? 3 : 1;
}
