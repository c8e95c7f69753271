/* The condition for a floating body to have a steady state: its sources and inflows sum to zero. */
#pragma once

#include "solver/answer.h"
#include "solver/system.h"

/* Takes each floating body's sum out of the answer's load, as a uniform source; its flows are
 * scratch. With `notes` it says so there, and first refuses a sum that neither the scheme's
 * quadrature nor flat faces on a curved boundary explain. Collective. */
PetscErrorCode fvp_mismatch_remove(const FvpSystem *system, const FvpTerms *terms, FvpNotes *notes,
                                   FvpAnswer *answer);
