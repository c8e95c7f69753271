/* The solution between centroids: at the probes, and over boundary faces. Both functions need the
 * operator in the solution's state, and the solution's phi and gradient. */
#pragma once

#include "operator/cell/apply.h"
#include "results/probes.h"
#include "results/solution.h"

/* Fills the solution's probes. Collective. */
PetscErrorCode fvp_sample_probes(const FvpOperator *discrete, const FvpProbes *probes,
                                 FvpSolution *solution);

/* Fills `means` [n_owned_boundary], to the flux's order. Not collective. */
PetscErrorCode fvp_sample_walls(const FvpOperator *discrete, const FvpSolution *solution,
                                PetscReal *means);
