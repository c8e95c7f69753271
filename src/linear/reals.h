/* Plain arrays of reals that are spread over ranks. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

/* The largest size of any entry; not a number unless all are finite. Collective. */
PetscErrorCode fvp_reals_largest(MPI_Comm comm, PetscInt n, const PetscReal *values,
                                 PetscReal *largest);

/* Replaces each of `n` values with its sum, or its maximum, over the ranks. Collective. */
PetscErrorCode fvp_reals_sum(MPI_Comm comm, size_t n, void *values);
PetscErrorCode fvp_reals_max(MPI_Comm comm, size_t n, void *values);

/* The number of reals in a struct or array that holds nothing else. */
#define FVP_N_REALS(object) (sizeof(object) / sizeof(PetscReal))

typedef struct {
  PetscReal score;
  FvpVector point;
} FvpPlace;

/* Gives every rank the place with the highest score. Collective. */
PetscErrorCode fvp_reals_worst(MPI_Comm comm, FvpPlace *place);
