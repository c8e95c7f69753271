/* Coordinates on a face in which it is round. */
#pragma once

#include "base/vector.h"

/* Gives two vectors, so that in the coordinates  duals . (x - origin)  the points are spread as the
 * corners of a unit square are about its middle. In 2D the second is zero. */
void fvp_chart_fit(PetscInt dim, PetscInt n_points, const FvpVector *points, FvpVector origin,
                   FvpVector normal, FvpVector duals[2]);
