/* The integral of a function over phi: from a capacity, the energy stored. */
#pragma once

#include "problem/formula/function.h"

/* From the point's phi to `end`, to about twelve digits, across corners and narrow peaks too. It is
 * not finite if the function is not. */
PetscReal fvp_integral_over_phi(const FvpFunction *function, FvpPoint from, PetscReal end);
