/* From a session's case to one answer, as its options and the case's keys ask for it: on the mesh
 * as it is, with bands, or refined to an accuracy. `solve` needs one; `sweep` and `matrix` change
 * the case and ask again. */
#pragma once

#include "run/setup.h"

/* Chooses the session's aims, settings and request, and says which options have no role. Call it
 * again after a change to the case's parameters. Collective. */
PetscErrorCode fvp_answer_plan(FvpSession *session);

/* Gives the session a solution, which may not have converged. It uses the session's mesh and model
 * again if there are any. Collective. */
PetscErrorCode fvp_answer_find(FvpSession *session);

/* Why these results are no success, or NULL. */
const char *fvp_answer_failure(const FvpResults *results);

/* Fails with that reason: as not converged, or as short of the accuracy. */
PetscErrorCode fvp_answer_judge(const FvpResults *results);
