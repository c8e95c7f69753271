/* A transient run, from its initial state to its last frame. */
#pragma once

#include "io/frames.h"
#include "results/probes.h"
#include "solver/physics/physics.h"

/* Steps to the case's end, and adds the rows "transient" to the solution's table. The physics is
 * left with the last state, or a failed answer. If the settings name an output, `frames` gets its
 * unfinished files. Collective. */
PetscErrorCode fvp_transient_run(FvpPhysics *physics, const FvpProbes *probes, FvpFrames **frames,
                                 FvpSolution *solution);
