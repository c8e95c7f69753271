/* Gmsh's MSH files: versions 2.x, 4.0 and 4.1, as text or binary. */
#pragma once

#include "io/read/element_type.h"
#include "io/read/scanner.h"
#include "mesh/cells.h"

PetscBool fvp_gmsh_recognise(const FvpScanner *scanner);

/* The elements of the highest dimension are the cells, and their physical groups the regions. The
 * physical groups one dimension lower are the boundaries. */
PetscErrorCode fvp_gmsh_read(FvpScanner *scanner, FvpCells **cells);

/* What the nodes of an element mean in Gmsh's order, whether it is complete or not. */
FvpElementType fvp_gmsh_order_nodes(FvpElement element, int order, int n_nodes);
