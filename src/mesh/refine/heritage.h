/* Making cells out of other cells: what a child inherits from its parent. Not collective. */
#pragma once

#include "mesh/curved/map.h"

/* All zeros is safe to clear. */
typedef struct {
  const FvpCells *coarse;
  FvpCells *fine;
  PetscInt *parents; /* [fine->n_cells] in coarse */
  size_t capacity;

  PetscInt *side_start;  /* [coarse->n_cells + 1] into labels; a cell with no tag has no room */
  PetscInt (*labels)[2]; /* of each side's tag, then of its inner tag, or FVP_NO_LABEL */
} FvpHeritage;

/* Borrows `coarse`, and gives its groups and vertices to fine cells that are otherwise empty. */
PetscErrorCode fvp_heritage_start(const FvpCells *coarse, FvpHeritage *heritage);
void fvp_heritage_clear(FvpHeritage *heritage);

/* Adds a child, in its parent's region. */
PetscErrorCode fvp_heritage_add(FvpHeritage *heritage, PetscInt parent, FvpShape shape,
                                PetscInt n_nodes, const PetscInt *nodes);

/* Adds a coarse cell as it is, with its names and curvature. */
PetscErrorCode fvp_heritage_keep(FvpHeritage *heritage, PetscInt c);

static inline PetscBool fvp_heritage_has_tags(const FvpHeritage *heritage, PetscInt parent) {
  return heritage->side_start[parent + 1] > heritage->side_start[parent];
}

/* Gives a side of the last child the names of the parent's side that it lies in. */
PetscErrorCode fvp_heritage_tag(FvpHeritage *heritage, PetscInt side, PetscInt parent_side);

/* Puts the last child, an element, on its parent's map: its nodes, and those of its corners from
 * vertex `first_new` on. `places` has the corners' reference coordinates in the parent. */
PetscErrorCode fvp_heritage_bend(FvpHeritage *heritage, const FvpMap *map, const FvpVector *places,
                                 PetscInt first_new);

/* Gives the children their ancestors' ids, once all are there. */
PetscErrorCode fvp_heritage_finish(FvpHeritage *heritage);
