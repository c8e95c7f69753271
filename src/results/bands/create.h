/* Giving a solution its bands. */
#pragma once

#include "results/probes.h"
#include "results/solution.h"
#include "solver/physics/physics.h"

/* Makes `solution->bands` for the named goals, or the default ones if there are no names, and puts
 * them in its table; warnings go to its notes. The solution is the physics' last, and converged.
 * Refuses a name that nothing has, and a transient case. Collective. */
PetscErrorCode fvp_bands_create(FvpPhysics *physics, const FvpProbes *probes, PetscInt n_names,
                                char *const *names, FvpSolution *solution);
