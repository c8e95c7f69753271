/* The stiff faces, which the smoother solves together and exactly.
 *
 * A face is stiff if moving it alone takes far more energy than tilting its cells along their
 * length. Such are the broad faces of thin cells and slivers, and those across a strong direction
 * of k. They join in lines and sheets, whose factors have little fill. Faces that have a ghost
 * count as stiff too, so that the smoother is the same Gauss-Seidel sweep on any number of ranks.
 */
#pragma once

#include "operator/hybrid/solver/clusters.h"

/* All zeros is empty. */
typedef struct {
  unsigned char *flags; /* [n_free] */
  PetscInt n_owned, n_faces;
  PetscInt *list;       /* [n_faces] rising, so those owned come first */
  PetscReal share;      /* of all faces */
  FvpClusters clusters; /* empty if no rank has any */
} FvpStiffFaces;

/* `scales` are those of the matrix. Collective. */
PetscErrorCode fvp_stiff_faces_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                      FvpStiffFaces *stiff);
void fvp_stiff_faces_clear(FvpStiffFaces *stiff);
