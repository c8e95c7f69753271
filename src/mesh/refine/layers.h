/* Layers of tetrahedra around ridges (ridges.h): every edge that leaves a ridge is
 * cut at 5/16 of its length. The cells there keep their length and lose their width. All cells
 * cut their edges in one order, so no vertex hangs. */
#pragma once

#include "mesh/refine/pieces.h"
#include "mesh/refine/ridges.h"

/* Cuts the pieces, which are conforming tetrahedra of the cells that the ridges were found in.
 * Those had `n_vertices`. */
PetscErrorCode fvp_layers_cut(FvpSplits *splits, const FvpRidges *ridges, PetscInt n_vertices,
                              FvpPieces *pieces);
