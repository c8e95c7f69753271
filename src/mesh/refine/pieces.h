/* Splitting elements into pieces, in as many levels as are asked for.
 *
 * Triangles, and the tetrahedra of a mesh that has nothing else, are bisected at their longest edge
 * until no vertex hangs (Rivara, 1984). Quadrilaterals, prisms and hexahedra are halved in their
 * longest direction, so a thin layer keeps its thickness; a prism's triangle, a pyramid and any
 * other tetrahedron have all their edges halved. Their vertices may hang, but one to an edge.
 *
 * Where the wishes peak at a vertex, or along a line of them, the solution is likely to be
 * singular. The pieces at such a *focus* keep most of their parent's wish, so that one step grades
 * the mesh. */
#pragma once

#include "mesh/refine/heritage.h"
#include "mesh/refine/splits.h"

typedef struct {
  PetscInt vertex;
  float place[3];      /* its reference coordinates in the parent, which halving keeps exact */
  unsigned char sides; /* a bit for each of the parent's sides that it lies in */
  unsigned char focus; /* the wishes peak here */
} FvpCorner;

typedef struct {
  size_t start; /* in corners */
  PetscInt parent;
  float wish;            /* into how many it should still be split */
  unsigned char element; /* FVP_ELEMENT_NONE for a cell that is not to be split here */
  unsigned char whole;   /* it is still its parent */
  unsigned char checked; /* for vertices that hang, so that only fresh ones can matter */
} FvpPiece;

/* All zeros is empty. */
typedef struct {
  PetscInt n_pieces;
  FvpPiece *pieces;
  size_t n_corners;
  FvpCorner *corners;
  size_t piece_capacity, corner_capacity;
} FvpPieces;

/* The corner at `part` of the way from a to b. */
FvpCorner fvp_corner_between(const FvpCorner *a, const FvpCorner *b, float part, PetscInt vertex);

/* Adds a piece, and sets its `start`. */
PetscErrorCode fvp_pieces_append(FvpPieces *list, FvpPiece piece, int n_corners,
                                 const FvpCorner *corners);

/* Splits cell c of splits->cells into about wishes[c] pieces, and others as they must be. Cells
 * whose `general` is set stay whole. `pieces` may hold those of an earlier call. */
PetscErrorCode fvp_pieces_split(FvpSplits *splits, const float *wishes,
                                const unsigned char *general, FvpPieces *pieces);

/* Adds the pieces as children, in the order of their parents. Vertices from `first_new` on move to
 * the curved cells that they lie in. */
PetscErrorCode fvp_pieces_bequeath(const FvpPieces *pieces, PetscInt first_new,
                                   FvpHeritage *heritage);

void fvp_pieces_clear(FvpPieces *pieces);
