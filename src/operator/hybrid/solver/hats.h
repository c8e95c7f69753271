/* The coarse space: continuous functions that are linear on each face, known by their values at the
 * vertices. A vertex has one *hat* for each fan of cells that faces join round it, so the two sides
 * of a crack, or two bodies that touch at a point, stay free of each other. */
#pragma once

#include "operator/hybrid/hybrid.h"

/* A face with more vertices uses some of them, spread round it. */
enum { FVP_MOST_CORNERS = 8 };

/* All zeros is empty. */
typedef struct {
  PetscInt width;      /* corners a face; one that has fewer repeats its first, with no weight */
  PetscInt n_modes;    /* the coefficients of a face that the hats reach: the first 1, or dim */
  PetscInt *of_corner; /* [n_free][width] the local hat */
  float *weights;      /* [n_free][width][n_modes] that hat's coefficients on the face */
  size_t stride; /* from one face's weights to the next; 0 if all are simplices, and share theirs */

  PetscInt n_hats;      /* local ones; several may be the same global hat */
  PetscInt n_owned;     /* global hats of this rank */
  PetscInt *globals;    /* [n_hats] */
  PetscInt *vertex_ids; /* [n_hats] */
  PetscSF copies;       /* roots are owned global hats, and leaves are local hats */
} FvpHats;

/* Collective. */
PetscErrorCode fvp_hats_create(const FvpHybrid *hybrid, FvpHats *hats);
void fvp_hats_clear(FvpHats *hats);

/* Whether all faces, on all ranks, are triangles. */
static inline PetscBool fvp_hats_on_tetrahedra(const FvpHybrid *hybrid, const FvpHats *hats) {
  return hybrid->mesh->dim == 3 && hats->width == 3;
}

/* The local hat of owned cell c at the vertex of that id, or -1. */
PetscInt fvp_hats_find(const FvpHybrid *hybrid, const FvpHats *hats, PetscInt c,
                       PetscInt vertex_id);

/* Gives the projector [width][width] on those values at owned face f's corners that its
 * coefficients do not tell, such as the twist of a quadrilateral; returns false if there are none.
 */
PetscBool fvp_hats_unseen(const FvpHybrid *hybrid, const FvpHats *hats, PetscInt f,
                          PetscReal projector[FVP_MOST_CORNERS][FVP_MOST_CORNERS]);
