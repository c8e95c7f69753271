/* Partitioning with METIS. */
#pragma once

#include "mesh/layout.h"

/* Gives each cell of a mesh that lies whole on this rank its part, in `parts` [n_cells]. Parts may
 * be empty when there are few cells. The mesh's own numbering already follows a space-filling
 * curve, so a stable sort by part gives each part a good order. Not collective. */
PetscErrorCode fvp_partition_mesh(const FvpMesh *mesh, PetscInt n_parts, PetscInt *parts);
