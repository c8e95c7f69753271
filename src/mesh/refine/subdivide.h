/* Uniform subdivision: every edge is halved, so h is too. The domain keeps its shape: flat faces
 * stay flat, and the children of a curved cell lie on it. */
#pragma once

#include "mesh/cells.h"

/* Cuts each triangle and quadrilateral into 4 cells, each tetrahedron, prism and hexahedron into 8,
 * and each pyramid into 6 pyramids and 4 tetrahedra; refuses other shapes. Children inherit their
 * names, and are spread if their parents are. Collective. */
PetscErrorCode fvp_subdivide_cells(MPI_Comm comm, const FvpCells *coarse, FvpCells **fine);
