/* A finite-volume mesh as OpenFOAM and Fluent files give it: faces, and the cells on their sides.
 */
#pragma once

#include "mesh/cells.h"
#include "mesh/lists.h"

/* Borrows its arrays. */
typedef struct {
  FvpLists faces; /* the interior ones first; anticlockwise from outside the owner; edges in 2D */
  PetscInt n_interior, n_cells;
  const PetscInt *owners;       /* [n_faces] */
  const PetscInt *neighbours;   /* [n_interior] */
  const PetscInt *inner_labels; /* [n_interior] in the inner groups, or NULL */
  PetscInt *face_labels;        /* [n_faces - n_interior] in the boundaries; none is FVP_NO_LABEL */
  const PetscInt *cell_labels;  /* [n_cells] in the regions, or NULL */
} FvpFaceMesh;

/* Gathers each cell's faces, and adds the cells and their tags to `cells`, which has the vertices
 * and the groups. It may change face_labels. */
PetscErrorCode fvp_faces_assemble(const FvpFaceMesh *model, FvpCells *cells);
