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

/* A long thin cell that is curved may bend by more than it is thick, and then its corners alone are
 * inside out. This sets `barred` [n_vertices] near the layers that come close to that, and says
 * whether there are any. */
PetscBool fvp_layers_bar_bent(const FvpCells *cells, const FvpRidges *ridges,
                              const FvpPieces *pieces, unsigned char *barred);
