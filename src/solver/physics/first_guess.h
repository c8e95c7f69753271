/* Where a steady nonlinear iteration starts. */
#pragma once

#include "solver/physics/course.h"

/* Fills the physics' profile: from its guess, from the case's initial formula, or else with the
 * uniform phi at which the whole would balance. Refuses a problem that fits none. Collective. */
PetscErrorCode fvp_first_guess(FvpPhysics *physics);
