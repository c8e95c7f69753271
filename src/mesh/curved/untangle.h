/* Curved cells that fold over themselves, as a mesher leaves them where its cells are thin or
 * coarse beside a tight curve. */
#pragma once

#include "mesh/layout.h"

/* Flattens each cell whose Jacobian is negative somewhere, and with it the edges and faces that it
 * shares, and adds a warning with the place. The cells must be turned outward. Collective. */
PetscErrorCode fvp_untangle_cells(FvpMesh *mesh);
