#include "linear/reals.h"

#include <math.h>

PetscErrorCode fvp_reals_largest(MPI_Comm comm, PetscInt n, const PetscReal *values,
                                 PetscReal *largest) {
  PetscReal most = 0, flaw = 0; /* 0 times an infinity or a NaN is a NaN */

#pragma omp simd reduction(max : most) reduction(+ : flaw)
  for (PetscInt i = 0; i < n; i++) {
    const PetscReal size = fabs(values[i]);
    most = size > most ? size : most;
    flaw += 0 * size;
  }
  *largest = isnan(flaw) ? INFINITY : most;
  PetscCall(fvp_reals_max(comm, 1, largest));
  if (isinf(*largest)) *largest = NAN;
  return 0;
}

PetscErrorCode fvp_reals_sum(MPI_Comm comm, size_t n, void *values) {
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, (int)n, MPIU_REAL, MPI_SUM, comm));
  return 0;
}

PetscErrorCode fvp_reals_max(MPI_Comm comm, size_t n, void *values) {
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, (int)n, MPIU_REAL, MPI_MAX, comm));
  return 0;
}
