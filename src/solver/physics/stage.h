/* One implicit stage of a time step. Collective. */
#pragma once

#include "solver/physics/course.h"

typedef struct {
  PetscReal t;
  FvpLinearisation form; /* its duration, start, earlier and carry */
  PetscReal range;       /* of phi over the run so far */
} FvpStageTask;

/* What flows at a stage. */
typedef struct {
  FvpIntegral source;
  PetscReal net, size; /* the sum of that and all inflows, and of their sizes */
} FvpStageFlows;

/* Solves from the physics' state and, if it is nonlinear, its profile. Unless the answer has
 * failed, fills `result` and `flows`, whose source it trusts if that is constant and a number. It
 * keeps the system if that still serves. */
PetscErrorCode fvp_stage_solve(FvpPhysics *physics, FvpStageTask task, FvpProfile *result,
                               FvpStageFlows *flows);
