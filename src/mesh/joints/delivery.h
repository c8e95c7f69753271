/* From rank 0's draft to the arrays of each rank. */
#pragma once

#include "mesh/joints/draft.h"

/* Sends the ends to the ranks that own their faces, and fills all of the joints but `ghosts` and
 * the ghosts' part of `open`. Refuses a face that is joined twice over. Collective. */
PetscErrorCode fvp_delivery_make(FvpJoints *joints);
