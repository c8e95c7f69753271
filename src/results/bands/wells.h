/* A probe near a point source. No polynomial follows the source's peak within the cell that holds
 * it, and no jump shows how high that peak is at the probe. Not collective. */
#pragma once

#include "problem/problem.h"

/* A bound on what point source p's cell misses of phi at a probe. */
PetscReal fvp_wells_miss(const FvpProblem *problem, PetscInt p, PetscInt probe);
