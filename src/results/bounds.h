/* Checking a steady solution against the maximum principle. */
#pragma once

#include "solver/physics/physics.h"

/* Adds a warning if phi lies well beyond what the data allow. Collective. */
PetscErrorCode fvp_bounds_check(const FvpPhysics *physics, FvpNotes *notes);
