/* Checking a solution against the maximum principle. */
#pragma once

#include "operator/cell/apply.h"
#include "results/solution.h"
#include "solver/bodies.h"

/* Adds a warning to the solution if its phi lies well beyond what the data allow. Collective. */
PetscErrorCode fvp_bounds_check(const FvpOperator *discrete, const FvpBodies *bodies,
                                FvpSolution *solution);
