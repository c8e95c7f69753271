/* The coarse space: continuous functions that are linear on each face, known by their values at the
 * vertices. A vertex has one *hat* for each fan of cells that faces join round it, so the two sides
 * of a crack, or two bodies that touch at a point, stay free of each other. */
#pragma once

#include "operator/hybrid/solver/face_matrix.h"

/* A face with more vertices uses some of them, spread round it. */
enum { FVP_MOST_CORNERS = 8 };

/* All zeros is empty. */
typedef struct {
  PetscInt width;      /* corners a face; one that has fewer repeats its first, with no weight */
  PetscInt n_modes;    /* the coefficients of a face that the hats reach: the first 1, or dim */
  PetscInt *of_corner; /* [n_free][width] the local hat */
  float *weights;      /* [n_free][width][n_modes] that hat's coefficients on the face */

  PetscInt n_hats;   /* local ones; several may be the same global hat */
  PetscInt n_owned;  /* global hats of this rank */
  PetscInt *globals; /* [n_hats] */
} FvpHats;

/* Collective. */
PetscErrorCode fvp_hats_create(const FvpFaceMatrix *matrix, FvpHats *hats);
void fvp_hats_clear(FvpHats *hats);

/* Gives the projector [width][width] on those values at owned face f's corners that its
 * coefficients do not tell, such as the twist of a quadrilateral; returns false if there are none.
 */
PetscBool fvp_hats_unseen(const FvpFaceMatrix *matrix, const FvpHats *hats, PetscInt f,
                          PetscReal projector[FVP_MOST_CORNERS][FVP_MOST_CORNERS]);
