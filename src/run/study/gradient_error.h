/* The error of a gradient scheme by itself: it differentiates the exact solution. */
#pragma once

#include "gradient/scheme.h"
#include "results/solution.h"

/* The norms of the length of the error vector. The case must have an exact solution. Fails with
 * FVP_ERR_DIVERGED if an iterated scheme does. Collective. */
PetscErrorCode fvp_gradient_error_measure(const FvpProblem *problem,
                                          const FvpGradientChoice *choice, FvpNorms *norms);
