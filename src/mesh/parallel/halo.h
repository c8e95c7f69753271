/* Ghost cells. */
#pragma once

#include "mesh/layout.h"

/* Appends halo_depth layers of ghosts to the cells, and fills n_cells, halo and units. The first
 * `n_complete` cells then have all their neighbours on this rank. Collective. */
PetscErrorCode fvp_halo_create(FvpMesh *mesh, PetscInt *n_complete);

/* Copies the owners' values to the ghosts of a field with `width` (1 to 3) values a cell.
 * Collective. */
PetscErrorCode fvp_mesh_update_ghosts(const FvpMesh *mesh, PetscInt width, PetscReal *field);

/* Adds each ghost's value to its owner's. Collective. */
PetscErrorCode fvp_mesh_add_ghosts(const FvpMesh *mesh, PetscReal *field);
