/* What subdivision cannot mend: the distance of the first mesh's surface from the true one. */
#pragma once

#include "problem/problem.h"

/* Gives the volume between the two surfaces as a fraction of the body's, with a margin. Warns if
 * flat facets stand for a curved surface. Collective. */
PetscErrorCode fvp_facets_measure(const FvpProblem *problem, FvpNotes *notes, PetscReal *misfit);
