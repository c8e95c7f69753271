/* A better second guess where k depends on phi. */
#pragma once

#include "solver/physics/profile.h"

/* `image` was solved with k at the uniform phi `guess`. With one material, it is then a linear
 * function of Kirchhoff's variable, the integral of k over phi. This inverts that in each cell,
 * keeping the least and the most phi as far as they are within the data. Collective. */
PetscErrorCode fvp_kirchhoff_invert(const FvpProblem *problem, PetscReal guess, FvpProfile *image);
