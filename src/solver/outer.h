/* The outer loop: deferred correction, plain or accelerated. */
#pragma once

#include "results/solution.h"
#include "solver/system.h"

/* Iterates from zero under the operator's forcing, and leaves the operator in the state of the last
 * iterate. Fills the solution's verdict, counts and history. Collective. */
PetscErrorCode fvp_outer_solve(FvpSystem *system, const FvpSettings *settings,
                               FvpSolution *solution);
