/* The matrix that the solver inverts:  unit (B + anchors),  where B is the operator's matrix on the
 * free faces, or that of the milder problem in the request. All calls are collective. */
#pragma once

#include <petscmat.h>

#include "operator/hybrid/hybrid.h"
#include "operator/hybrid/lanes.h"
#include "operator/hybrid/solver/share.h"

/* Calls an inlined kernel whose first parameter is the size of a block, once for each size. */
#define FVP_BY_BLOCK_SIZE(size, kernel, ...)                                                       \
  ((size) == 1   ? kernel(1, __VA_ARGS__)                                                          \
   : (size) == 2 ? kernel(2, __VA_ARGS__)                                                          \
   : (size) == 3 ? kernel(3, __VA_ARGS__)                                                          \
                 : kernel(6, __VA_ARGS__))

/* All zeros is empty. */
typedef struct {
  MPI_Comm comm;
  const FvpHybrid *hybrid;
  const FvpHybridFaces *faces;
  FvpHybridMatrix parts; /* B, as this rank's part of the sum over ranks */
  double n_entries;      /* of those parts, on all ranks */
  PetscReal unit;        /* brings the largest diagonal entry to 1 */
  PetscReal *diagonal;   /* [n_free][size] of B, summed over ranks; whole on owned faces only. Only
  the   set-up needs it, and may then take it. */
  PetscReal *anchors;    /* [n_owned] added to each level's diagonal entry; NULL for none */
  PetscReal *in, *out;   /* [n_free][size] scratch; `in` is NULL on a rank without ghosts */
} FvpFaceMatrix;

PetscErrorCode fvp_face_matrix_create(const FvpHybrid *hybrid, FvpPreconditionerRequest request,
                                      FvpFaceMatrix *matrix);
void fvp_face_matrix_clear(FvpFaceMatrix *matrix);

/* As a matrix of PETSc's that only multiplies, and borrows this one. */
PetscErrorCode fvp_face_matrix_wrap(const FvpFaceMatrix *matrix, Mat *wrapped);

/* The rows and columns of the chosen faces, in their order, as a sparse matrix of PETSc's. `chosen`
 * is [n_free] and agrees on all copies of a face; NULL chooses all. */
PetscErrorCode fvp_face_matrix_assemble(const FvpFaceMatrix *matrix, const unsigned char *chosen,
                                        Mat *assembled);

/* Gives entry e of row f, unit and anchor included, as [size][size]. Not collective. */
static inline void fvp_face_matrix_block(const FvpFaceMatrix *matrix, PetscInt f, PetscInt e,
                                         PetscReal *block) {
  const size_t area = (size_t)matrix->faces->size * matrix->faces->size;

  for (size_t i = 0; i < area; i++) block[i] = matrix->unit * matrix->parts.blocks[e * area + i];
  if (matrix->anchors && e == matrix->parts.start[f] && f < matrix->faces->n_owned)
    block[0] += matrix->unit * matrix->anchors[f];
}
