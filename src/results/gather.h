/* From a solved problem to its solution. Start here; table.h is where the numbers go. Collective.
 */
#pragma once

#include "results/probes.h"
#include "results/solution.h"
#include "solver/physics/physics.h"

/* How the last linear solve ended, and what all of them have cost. */
PetscErrorCode fvp_gather_iteration(FvpPhysics *physics, FvpSolution *solution);

/* phi, its gradient and its error in each cell, in place of any earlier ones; with `vertices`, phi
 * there too. */
PetscErrorCode fvp_gather_fields(const FvpPhysics *physics, PetscBool vertices,
                                 FvpSolution *solution);

/* The same, with the vertices, from a profile that no solve has made. */
PetscErrorCode fvp_gather_profile(const FvpProblem *problem, const FvpProfile *profile,
                                  FvpSolution *solution);

/* Totals over the whole, the boundaries and the regions, and the probes. */
PetscErrorCode fvp_gather_quantities(const FvpPhysics *physics, const FvpProbes *probes,
                                     FvpSolution *solution);

/* The rows "kernels", from the solution's times. */
PetscErrorCode fvp_gather_times(FvpSolution *solution);
