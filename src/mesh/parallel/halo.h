/* Ghost cells. */
#pragma once

#include "mesh/mesh.h"

/* Appends halo_depth layers of ghosts to the cells, and fills n_cells, halo and units. The first
 * `n_complete` cells then have all their neighbours on this rank. Collective. */
PetscErrorCode fvp_halo_create(FvpMesh *mesh, PetscInt *n_complete);
