/* The mesh's frame: its bounding box and, in 2D, its plane. */
#pragma once

#include "mesh/layout.h"

/* Fills lower, upper, axes, turned and points. Refuses a 2D mesh that is not planar. Collective. */
PetscErrorCode fvp_frame_compute(FvpMesh *mesh);

/* The bounding box of this rank's vertices; inside out if it has none. */
void fvp_frame_bounds(const FvpCells *cells, FvpVector *lower, FvpVector *upper);
