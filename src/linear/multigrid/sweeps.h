/* The Gauss-Seidel sweeps of a cycle. Each reads every edge once, and does the transfer between the
 * levels on its way. Across ranks they are Jacobi's. Both are collective. */
#pragma once

#include "linear/multigrid/multigrid.h"

/* Sweeps downward from x = 0, and sums the residual into the coarse level's right side. */
PetscErrorCode fvp_sweep_down(const FvpLevel *level, const PetscReal *b, PetscReal *x);

/* Sweeps upward from what that left in x, plus the coarse level's solution. */
PetscErrorCode fvp_sweep_up(const FvpLevel *level, PetscReal *x);

/* A x, and this rank's part of x . A x, in the sweeps' fast order. Collective too. */
PetscErrorCode fvp_sweep_product(const FvpLevel *level, const PetscReal *x, PetscReal *product);
PetscErrorCode fvp_sweep_energy(const FvpLevel *level, const PetscReal *x, PetscReal *energy);
