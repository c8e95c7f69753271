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

PetscErrorCode fvp_reals_worst(MPI_Comm comm, FvpPlace *place) {
  struct {
    double score;
    int rank;
  } best = {place->score, 0};

  PetscCallMPI(MPI_Comm_rank(comm, &best.rank));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm));
  PetscCallMPI(MPI_Bcast(place, FVP_N_REALS(*place), MPIU_REAL, best.rank, comm));
  return 0;
}
