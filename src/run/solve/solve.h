/* A solve, from a bound problem to its solution. */
#pragma once

#include "io/frames.h"
#include "results/probes.h"
#include "results/solution.h"
#include "solver/physics/physics.h"

/* As fvp_model_solve(). Collective. */
PetscErrorCode fvp_solve_problem(FvpPhysics *physics, const FvpProbes *probes, FvpFrames **frames,
                                 FvpSolution **solution);
