/* Values on boundary faces. */
#pragma once

#include "mesh/mesh.h"

/* Copies the owners' values to the ghosts' faces. Face b has `values[b * stride]`. Collective. */
PetscErrorCode fvp_walls_share(const FvpMesh *mesh, size_t stride, PetscReal *values);
