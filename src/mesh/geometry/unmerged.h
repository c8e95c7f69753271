/* Finding boundary faces that lie on each other: two bodies that were meshed without being joined,
 * or the two lips of a slit. Nothing flows between them, which is seldom what the user meant. */
#pragma once

#include "mesh/layout.h"

/* Adds a warning with the place to mesh->cells->notes if there are any, whether or not the two
 * surfaces are meshed alike. Collective. */
PetscErrorCode fvp_unmerged_warn(FvpMesh *mesh);
