/* The faces that carry the hybrid scheme's unknowns, and their numbering.
 *
 * A face is a side of a cell or a part of one: a warped side is cut into the flat triangles of its
 * fan, and a joined side into its pieces. A rank lists the faces of its owned cells, in three runs:
 *   owned   [0, n_owned)         the unknowns, numbered as the cells first meet them
 *   ghosts  [n_owned, n_free)    copies of owned faces, mostly of other ranks; the far end of a
 *                                joint is one too, so even a single rank may have ghosts
 *   fixed   [n_free, n_faces)    on walls of given value; they are no unknowns
 * At a perfect joint one end is a ghost of the other. At a resistance both are owned, and the first
 * is coupled to the *image* of the second: a ghost with the first's geometry, which no cell lists.
 * A *face vector* has `size` coefficients for each of these faces, so it begins with the unknowns.
 */
#pragma once

#include "problem/problem.h"

/* A piece is the polygon of a joint's end; the rest is what the pieces leave of their side. */
enum { FVP_WHOLE_SIDE = -1, FVP_PIECE = -2, FVP_REST = -3 };

typedef struct {
  PetscInt cell, side; /* the first owned cell that has it */
  PetscInt part;       /* one of the above, or which triangle of the side's fan */
  PetscInt across;     /* the slot across that side */
  PetscInt end;        /* of the joints, that it lies on; or -1 */
  PetscInt image;      /* the face that a resistance couples it to; or -1 */
} FvpHybridFace;

typedef struct {
  PetscInt size; /* coefficients a face: 1, 2, 3 in 2D and 1, 3, 6 in 3D */
  PetscInt n_owned, n_free, n_faces;
  FvpHybridFace *list; /* [n_faces] */

  PetscInt *start;   /* [owned cells + 1] into of_cell */
  PetscInt *of_cell; /* the faces of each owned cell, in the order of its sides */
  PetscInt most;     /* faces of any owned cell */

  PetscInt n_global; /* owned faces on all ranks */
  PetscInt first;    /* the global number of owned face f is first + f */
  PetscInt *globals; /* [n_free - n_owned] those of the ghosts */
  PetscSF ghosts;    /* roots are owned faces; leaf i is face n_owned + i */
  MPI_Datatype unit; /* of `size` reals */
} FvpHybridFaces;

/* Collective. */
PetscErrorCode fvp_hybrid_faces_create(const FvpProblem *problem, PetscInt degree, FvpNotes *notes,
                                       FvpHybridFaces *faces);
void fvp_hybrid_faces_clear(FvpHybridFaces *faces);

/* The last step of creation: fills `n_global`, `first`, `globals` and `ghosts`. Collective. */
PetscErrorCode fvp_hybrid_link_ghosts(const FvpProblem *problem, FvpHybridFaces *faces);

/* Copies the owners' coefficients to the ghosts of a face vector, and adds the ghosts' to the
 * owners'. Collective. */
PetscErrorCode fvp_hybrid_update_ghosts(const FvpHybridFaces *faces, PetscReal *vector);
PetscErrorCode fvp_hybrid_add_ghosts(const FvpHybridFaces *faces, PetscReal *vector);

static inline PetscBool fvp_hybrid_is_image(const FvpHybridFaces *faces, PetscInt f) {
  return f >= faces->n_owned && faces->list[f].image >= 0;
}

/* The mean of k's eigenvalues at the centroid of cell c. */
PetscReal fvp_hybrid_mean_k(const FvpProblem *problem, PetscInt c);

/* Whether boundary face b lies on the axis of symmetry, where no condition has any effect. */
PetscBool fvp_hybrid_is_on_axis(const FvpProblem *problem, PetscInt b);
