/* Sums and extremes of a solution over boundaries, regions and the whole mesh. */
#pragma once

#include "results/solution.h"
#include "solver/physics/physics.h"

/* Each adds its rows to the solution's table. The hybrid schemes' extremes include the solution's
 * values at the vertices, which must be there. Collective. */
PetscErrorCode fvp_totals_boundaries(const FvpPhysics *physics, FvpSolution *solution);
PetscErrorCode fvp_totals_regions(const FvpPhysics *physics, FvpSolution *solution);
PetscErrorCode fvp_totals_balance(const FvpPhysics *physics, FvpSolution *solution);
