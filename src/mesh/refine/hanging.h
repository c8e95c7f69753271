/* From cells that know only their own corners to cells that share faces with their neighbours. */
#pragma once

#include "mesh/refine/heritage.h"
#include "mesh/refine/splits.h"

/* Gives the heritage one child for each cell: the cell itself, or a polygon or polyhedron that has
 * the vertices which hang in it. Those from `first_new` on are put on the curved cells. */
PetscErrorCode fvp_hanging_insert(const FvpSplits *splits, PetscInt first_new,
                                  FvpHeritage *heritage);
