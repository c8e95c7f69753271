/* Goals that have no finite value. A band that does not shrink proves nothing by itself, since a
 * narrow gap looks like a contact until it is resolved. So the cause must be found too. */
#pragma once

#include "problem/problem.h"
#include "results/bands/bands.h"
#include "results/solution.h"

/* Leaves `reason` NULL, or gives it a sentence that names the goal, the cause and the place; the
 * caller frees it. `band_before` is the goal's on the mesh before, or infinite. Collective. */
PetscErrorCode fvp_infinite_explain(const FvpProblem *problem, const FvpGoal *goal,
                                    PetscReal band_before, char **reason);

/* For a solution whose mesh is not to be refined: gives such goals an infinite band, and warns.
 * Collective. */
PetscErrorCode fvp_infinite_mark(const FvpProblem *problem, FvpSolution *solution);
