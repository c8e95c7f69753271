/* The multilevel cycle: block Gauss-Seidel sweeps over the faces, a correction from the hats, and
 * the same sweeps backwards. A sweep takes the stiff faces first, as one block, and then the
 * others one by one. The cycle is symmetric and positive definite. All calls are collective. */
#pragma once

#include "operator/hybrid/solver/coarse.h"
#include "operator/hybrid/solver/smoother.h"

/* All zeros is empty. */
typedef struct {
  const FvpFaceMatrix *matrix;
  FvpStiffFaces stiff;
  FvpCoarse coarse;
  FvpSmoother smoother;
  PetscReal *stiff_values; /* [stiff.n_faces][size] */
  double bytes;            /* that one cycle's sweeps move */
} FvpCycle;

/* Borrows the matrix; `scales` are those that it was made with. */
PetscErrorCode fvp_cycle_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                FvpCycle *cycle);
void fvp_cycle_clear(FvpCycle *cycle);

/* One cycle for A x = b, from x = 0. */
PetscErrorCode fvp_cycle_apply(const FvpCycle *cycle, const PetscReal *b, PetscReal *x);
