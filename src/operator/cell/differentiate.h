/* The gradient of a given field, with no solve. */
#pragma once

#include "gradient/link.h"
#include "gradient/scheme.h"

/* Differentiates `phi` [n_owned] under the problem's conditions, into `gradient` [n_owned], in
 * space. An iterated scheme is converged to round-off, or fails with FVP_ERR_DIVERGED. Collective.
 */
PetscErrorCode fvp_differentiate(const FvpProblem *problem, const FvpGradientChoice *choice,
                                 const PetscReal *phi, FvpVector *gradient);

/* The same with the caller's walls, which it takes over. */
PetscErrorCode fvp_differentiate_between(const FvpProblem *problem, FvpWall **walls,
                                         const FvpGradientChoice *choice, const PetscReal *phi,
                                         FvpVector *gradient);

/* The same for any field on a mesh. `boundary` [n_owned_boundary] holds its values at the boundary
 * faces' centroids; if it is NULL on all ranks they are extrapolated, exactly for linear fields.
 * Collective. */
PetscErrorCode fvp_differentiate_field(const FvpMesh *mesh, const FvpGradientChoice *choice,
                                       const PetscReal *phi, const PetscReal *boundary,
                                       FvpVector *gradient);
