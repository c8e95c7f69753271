/* Sums of a solution over boundaries, regions and the whole mesh. */
#pragma once

#include "operator/cell/apply.h"
#include "results/solution.h"

/* Fills the solution's boundaries, regions, whole, source, flow and balance, from its phi and
 * gradient and the operator in their state. Collective. */
PetscErrorCode fvp_totals_compute(const FvpOperator *discrete, FvpSolution *solution);
