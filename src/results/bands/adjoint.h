/* The terms of a goal's adjoint problem. Its solution z tells how much a source anywhere changes
 * the goal. All its data are zero but one: a unit value or ambient on a boundary whose inflow is
 * the goal, a unit jump across an interface, a unit source at a probe, or one spread over a region.
 */
#pragma once

#include "results/bands/bands.h"
#include "results/probes.h"
#include "solver/physics/physics.h"

/* All zeros is empty. It must not move, since the terms point into it. */
typedef struct {
  FvpTerms terms;
  FvpPhysics *physics; /* solved; the terms have its sinks and h */
  const FvpGoal *goal;
  PetscReal density; /* of the source in a region */
  PetscReal *shares; /* [floating bodies] the part of each that is in the region */
  FvpPointTerm *points;
  FvpProfile lagging; /* the last z, in a nonlinear problem; see tangent.h */
} FvpAdjoint;

/* Borrows its arguments. Collective. */
PetscErrorCode fvp_adjoint_create(FvpPhysics *physics, const FvpProbes *probes, const FvpGoal *goal,
                                  FvpAdjoint *adjoint);
void fvp_adjoint_clear(FvpAdjoint *adjoint);
