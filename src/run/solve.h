/* A steady solve, from a bound problem to its solution. */
#pragma once

#include "results/probes.h"
#include "results/solution.h"
#include "solver/physics/physics.h"

/* As fvp_model_solve(). Collective. */
PetscErrorCode fvp_solve_steady(FvpPhysics *physics, const FvpProbes *probes,
                                FvpSolution **solution);
