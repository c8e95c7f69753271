/* The multilevel cycle: a block Gauss-Seidel sweep over the faces, a correction from the hats, and
 * the same sweep backwards. It is symmetric and positive definite. */
#pragma once

#include "operator/hybrid/solver/coarse.h"
#include "operator/hybrid/solver/stiff.h"

/* The matrix is L + D + U in the order of the sweep, which takes the stiff faces first, as one
 * block, and then the others one by one. Only U is kept, in single precision. All zeros is empty.
 */
typedef struct {
  const FvpFaceMatrix *matrix;
  FvpStiffFaces stiff;
  FvpCoarse coarse;
  PetscInt *start;     /* [n_free + 1] into `later` */
  PetscInt *later;     /* the faces that a face is coupled to, and that come after it */
  float *blocks;       /* like `later`, each [size][size] by rows */
  float *inverses;     /* [n_owned][size][size] of D, on faces that are not stiff */
  PetscReal *rest, *x; /* [n_free][size] borrowed for one cycle */
  double bytes;        /* that one cycle moves */
} FvpCycle;

/* Borrows the matrix; `scales` are those that it was made with. Collective. */
PetscErrorCode fvp_cycle_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                FvpCycle *cycle);
void fvp_cycle_clear(FvpCycle *cycle);

/* One cycle for A x = b, from x = 0. Collective. */
PetscErrorCode fvp_cycle_apply(FvpCycle *cycle, const PetscReal *b, PetscReal *x);
