/* Joining cells: two sides with the same vertices are one face. */
#pragma once

#include "mesh/layout.h"

/* Fills side_start, across, most_sides and the boundary faces; an untagged one has FVP_NO_LABEL.
 * The first n_complete cells have all their neighbours on this rank. Not collective. */
PetscErrorCode fvp_connect_cells(FvpMesh *mesh, PetscInt n_complete);
