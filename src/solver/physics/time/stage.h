/* The implicit stages of time steps. Collective. */
#pragma once

#include "solver/physics/course.h"
#include "solver/physics/time/subspace.h"

typedef struct {
  PetscReal t;
  FvpLinearisation form; /* its duration, start, earlier and carry */
  PetscReal range;       /* of phi over the run, as far as that is known */
} FvpStageTask;

/* What one stage leaves for the next. All zeros, but for `physics`, is before the first. */
typedef struct {
  FvpPhysics *physics; /* borrowed */
  FvpSubspace subspace;
  PetscReal lag_rate; /* as in FvpNonlinearTask */

  PetscBool has_flows;
  FvpIntegral source;  /* the integral of the source, at the last stage */
  PetscReal net, size; /* the sum of that and all inflows, and of their sizes */
} FvpStages;

/* Solves from the physics' state and, if it is nonlinear, its profile. Unless the answer has
 * failed, fills `result` and the flows. It keeps as much of the system as still serves. */
PetscErrorCode fvp_stage_solve(FvpStages *stages, FvpStageTask task, FvpProfile *result);
