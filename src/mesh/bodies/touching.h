/* Boundary faces that lie on each other, whether or not they are meshed alike. */
#pragma once

#include "mesh/bodies/meetings.h"

/* Adds those of this rank's faces. `joints` may be NULL. Collective. */
PetscErrorCode fvp_touching_find(const FvpMesh *mesh, const FvpJoints *joints, FvpMeetings *list);
