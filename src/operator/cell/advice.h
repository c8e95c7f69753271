/* What the user should know about how the schemes suit the mesh. */
#pragma once

#include "operator/cell/cell.h"

/* Adds notes on a poor mesh, on a gradient that is inconsistent on it, and on cells whose
 * reconstruction lost terms. Collective. */
PetscErrorCode fvp_advice_give(const FvpCellOperator *discrete, FvpNotes *notes);
