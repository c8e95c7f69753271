/* Newton's method across a peak of the capacity, such as a latent heat. */
#pragma once

#include "solver/physics/profile.h"

/* A step from outside a narrow peak leaps over it, and the next one leaps back. This shortens each
 * cell's step from `guess` to `image`, to where the energy that the step counted on is used up: the
 * enthalpy update of Swaminathan and Voller (1993). `any` tells whether that mattered on any rank.
 * Collective. */
PetscErrorCode fvp_latent_hold_back(const FvpProblem *problem, const FvpProfile *guess,
                                    FvpProfile *image, PetscBool *any);
