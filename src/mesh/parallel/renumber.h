/* Numbering for locality. */
#pragma once

#include "mesh/cells.h"

/* Sorts whole, valid cells along a Morton curve, numbers their vertices by first use and drops the
 * unused ones. Fills both kinds of id with the order that there was before. Not collective. */
PetscErrorCode fvp_renumber_cells(FvpCells *cells);
