/* Turning *general* cells into elements, which pieces.h can split. A cell is general if it is no
 * element, or is a concave one that halving would fold. Not collective. */
#pragma once

#include "mesh/refine/heritage.h"
#include "mesh/refine/kernel.h"
#include "mesh/refine/splits.h"

PetscBool fvp_cones_is_general(const FvpCells *cells, PetscInt c);

/* Adds as children the cones from a point in coarse cell c, which is turned outward, to its sides:
 * triangles, tetrahedra and pyramids. A flat polygon that has no such point is cut into triangles
 * between its vertices; any other cell is then kept. New vertices go to splits->cells, which must
 * be heritage->fine. `kernel` is only room to work in. */
PetscErrorCode fvp_cones_split(FvpSplits *splits, FvpHeritage *heritage, PetscInt c,
                               FvpKernel *kernel);
