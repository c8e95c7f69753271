/* The exact solver for some of the faces. These fall into connected *clusters*, and each cluster is
 * factorised whole on one rank, its *home*. All calls are collective. */
#pragma once

#include "operator/hybrid/solver/cholesky.h"
#include "operator/hybrid/solver/face_matrix.h"

/* All zeros is empty. */
typedef struct {
  FvpCholesky factor; /* of the faces that are at home here; without the matrix's unit */
  PetscSF copies;     /* roots are its rows, and leaves are this rank's chosen faces */
  PetscReal *values;  /* [factor.n][size] */
  const FvpFaceMatrix *matrix;
} FvpClusters;

/* `chosen` is [n_free], and agrees on all copies of a face. Leaves `clusters` empty if some rank's
 * factor would have more than `most_entries`. Borrows the matrix. */
PetscErrorCode fvp_clusters_create(const FvpFaceMatrix *matrix, const unsigned char *chosen,
                                   double most_entries, FvpClusters *clusters);
void fvp_clusters_clear(FvpClusters *clusters);

/* `values` has `size` numbers for each of this rank's chosen faces, in their order. Sums them over
 * the copies of each face, and replaces them with the solution for that right side. */
PetscErrorCode fvp_clusters_solve(const FvpClusters *clusters, PetscReal *values);
