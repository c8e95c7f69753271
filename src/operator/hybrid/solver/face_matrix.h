/* The matrix that the solver inverts:  unit (B + anchors),  where B is the operator's matrix on the
 * free faces, or that of the milder problem in the request. All calls are collective. */
#pragma once

#include <petscmat.h>

#include "operator/hybrid/hybrid.h"
#include "operator/hybrid/lanes.h"
#include "operator/hybrid/solver/share.h"

/* All zeros is empty. */
typedef struct {
  MPI_Comm comm;
  const FvpHybrid *hybrid;
  const FvpHybridFaces *faces;
  FvpHybridMatrix parts; /* B, as this rank's part of the sum over ranks */
  double n_entries;      /* of those parts and their transposes, on all ranks */
  PetscReal unit;        /* brings the largest diagonal entry to 1 */
  PetscReal *anchors;    /* [n_owned] added to each level's diagonal entry; NULL for none */
  PetscReal *in, *out;   /* [n_free][size] scratch; NULL on a rank without ghosts */

  /* [n_free][size] of B, summed over ranks; whole on owned faces only. Only the set-up needs it,
   * and may then take it. */
  PetscReal *diagonal;
} FvpFaceMatrix;

PetscErrorCode fvp_face_matrix_create(const FvpHybrid *hybrid, FvpPreconditionerRequest request,
                                      FvpFaceMatrix *matrix);
void fvp_face_matrix_clear(FvpFaceMatrix *matrix);

/* As a matrix of PETSc's that only multiplies, and borrows this one. */
PetscErrorCode fvp_face_matrix_wrap(const FvpFaceMatrix *matrix, Mat *wrapped);

/* As a sparse matrix of PETSc's. */
PetscErrorCode fvp_face_matrix_assemble(const FvpFaceMatrix *matrix, Mat *assembled);

/* This rank's part of free face f's anchor, without the unit. Not collective. */
static inline PetscReal fvp_face_matrix_anchor(const FvpFaceMatrix *matrix, PetscInt f) {
  return matrix->anchors && f < matrix->faces->n_owned ? matrix->anchors[f] : 0;
}

/* Gives entry e of row f, unit and anchor included, as [size][size]. Not collective. */
FVP_INLINE void fvp_face_matrix_block(const FvpFaceMatrix *matrix, const size_t size, PetscInt f,
                                      PetscInt e, PetscReal *block) {
  const size_t area = size * size;

  for (size_t i = 0; i < area; i++) block[i] = matrix->unit * matrix->parts.blocks[e * area + i];
  if (e == matrix->parts.start[f]) block[0] += matrix->unit * fvp_face_matrix_anchor(matrix, f);
}
