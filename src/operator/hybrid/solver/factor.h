/* The sparse Cholesky factor of a matrix, by the best package that PETSc has: CHOLMOD on one rank,
 * else MUMPS, else PETSc's own on a copy for each rank. -pc_factor_mat_solver_type names another.
 * All calls are collective. */
#pragma once

#include <petscmat.h>

#include "base/memory.h"

/* All zeros is empty. */
typedef struct {
  Mat factor;
  double n_entries;         /* of the factor, over all ranks; known even if it was not made */
  Vec right_side, solution; /* without arrays of their own */

  /* Only where each rank factorises a copy. */
  VecScatter to_all;
  Vec whole_right_side, whole_solution;
} FvpFactor;

/* The most entries that this machine's memory allows a factor. */
PetscErrorCode fvp_factor_room(MPI_Comm comm, double *n_entries);

/* Leaves `factor->factor` NULL if it would have more than `most_entries`. A matrix that rounding
 * has left indefinite has its diagonal raised until it is not. */
PetscErrorCode fvp_factor_create(Mat matrix, double most_entries, FvpFactor *factor);
void fvp_factor_clear(FvpFactor *factor);

PetscErrorCode fvp_factor_solve(const FvpFactor *factor, const PetscReal *right_side,
                                PetscReal *solution);
