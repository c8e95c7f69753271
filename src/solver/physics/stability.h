/* Whether a steady state could last. */
#pragma once

#include "solver/physics/course.h"

/* Where a source or an inflow rises with phi, the equations may have a solution that any
 * disturbance would leave. This marks the answer as failed if it is one. Collective. */
PetscErrorCode fvp_stability_check(FvpPhysics *physics);
