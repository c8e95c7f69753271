/* Naming the boundary from faces that are given by their vertices. */
#pragma once

#include "mesh/cells.h"
#include "mesh/lists.h"

/* Tags the sides of `cells`, which must be valid, that are among the faces. A face's vertices may
 * come in any order, and its label is in cells->boundaries, or FVP_NO_LABEL to pass it over. A face
 * that is listed twice belongs to the groups of both labels. No face may be tagged already.
 *
 * A face between two cells gets inner tags. So that every boundary has faces, groups left with none
 * are dropped from the boundaries, which changes the indices of groups and labels.
 *
 * A face that is no cell's side gets a warning, unless `stray` is given: that gets the first such
 * face, or -1. The new tags are in order of cell and side. Not collective. */
PetscErrorCode fvp_tagging_apply(FvpCells *cells, FvpLists faces, const PetscInt *labels,
                                 PetscInt *stray);
