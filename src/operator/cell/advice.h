/* What the user should know about how the schemes suit the mesh. */
#pragma once

#include "operator/cell/apply.h"

/* Adds notes on a poor mesh, on a gradient that is inconsistent on it, and on the `n_reduced` cells
 * of all ranks whose reconstruction lost terms. Collective. */
PetscErrorCode fvp_advice_give(const FvpOperator *discrete, PetscInt n_reduced, FvpNotes *notes);
