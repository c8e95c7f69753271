/* The condition for a floating body to have a steady state: its sources and inflows sum to zero. */
#pragma once

#include "operator/cell/apply.h"
#include "solver/bodies.h"

/* Where a body's sum is no more than quadrature and faceted curved boundaries explain, takes it out
 * of the operator's sources and says so in `notes`. Refuses a larger one. Collective. */
PetscErrorCode fvp_mismatch_remove(FvpOperator *discrete, const FvpBodies *bodies, FvpNotes *notes);
