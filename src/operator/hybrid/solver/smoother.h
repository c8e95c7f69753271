/* The cycle's work on the faces, in single precision. Nothing here is collective.
 *
 * Each face's coefficients are scaled so that its diagonal block is the identity:  x = G^T y, where
 * G is the inverse of that block's Cholesky factor. All numbers are then near 1, whatever the
 * contrast. In the order of the sweep the matrix is  L + I + L^T.  Only L is kept, and each sweep
 * reads it once: a face *pulls* L y from the faces before it, and *pushes* L^T y back to them. */
#pragma once

#include "operator/hybrid/solver/hats.h"
#include "operator/hybrid/solver/stiff.h"

typedef float FvpQuad __attribute__((vector_size(4 * sizeof(float)), aligned(sizeof(float))));

/* The sweep keeps the faces' order, but for a shuffle within each run of this many. */
enum { FVP_SWEEP_WINDOW = 1024 };

/* A sweep asks for a column's state this many blocks before it needs it. */
enum { FVP_SWEEP_LEAD = 48 };

/* The stiff faces come first, in their order, and have no rows. All zeros is empty. */
typedef struct {
  PetscInt size, n_stiff, n_faces;
  PetscBool twice;   /* it sweeps twice each way */
  PetscInt *faces;   /* [n_faces] at each place of the sweep */
  PetscInt *start;   /* [n_faces + 1] into `columns` */
  PetscInt *columns; /* earlier places; and FVP_SWEEP_LEAD zeros */
  float *blocks;     /* like `columns`, each [size][size] by rows; and a quad of zeros */
  float *roots;      /* [n_faces][size][size] G by columns, and a quad; a number for a stiff face */

  PetscInt width, n_hats;
  PetscInt *hats;    /* [n_faces][width] */
  FvpQuad *weights;  /* [n_faces][width] each hat's y on the face */
  FvpQuad *hat_sums; /* [n_hats] */

  FvpQuad *right_side; /* [n_faces][quads] */
  FvpQuad *state;      /* [n_faces][2][quads] y, and then minus what was pushed */
} FvpSmoother;

static inline size_t fvp_smoother_quads(size_t size) {
  return (size + 3) / 4;
}

/* triangle.c */

PetscErrorCode fvp_smoother_create(const FvpFaceMatrix *matrix, const FvpStiffFaces *stiff,
                                   const FvpHats *hats, FvpSmoother *smoother);
void fvp_smoother_clear(FvpSmoother *smoother);

/* smoother.c. `b` and `x` are in the faces' order, and `stiff` is [n_stiff][size]. */

/* Sweeps forward from the stiff faces' values, and gives the residual's sum under each hat. */
void fvp_smoother_descend(const FvpSmoother *smoother, const PetscReal *b, const PetscReal *stiff,
                          PetscReal *by_hat);

/* Adds the hats with these values, and sweeps back. Sets x on the faces that are not stiff, and
 * gives what those add to the right side of the stiff ones. */
void fvp_smoother_ascend(const FvpSmoother *smoother, const PetscReal *by_hat, PetscReal *x,
                         PetscReal *stiff);
