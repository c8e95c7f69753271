/* The bands of a hybrid solution. */
#pragma once

#include "results/bands/goals.h"
#include "results/probes.h"
#include "solver/physics/physics.h"

/* Fills in bands whose goals are chosen, for a converged solve whose values are in `results`. Warns
 * in `notes` of what they leave out. Collective. */
PetscErrorCode fvp_bands_estimate(FvpPhysics *physics, const FvpProbes *probes,
                                  const FvpResults *results, FvpNotes *notes, FvpBands *bands);
