/* Bodies that lie partly or wholly within each other. */
#pragma once

#include "mesh/bodies/meetings.h"

/* Adds those of this rank's cells that hold a point of another cell. `joints` may be NULL; the
 * facets of a curved joint may cut into each other. Collective. */
PetscErrorCode fvp_overlapping_find(const FvpMesh *mesh, const FvpJoints *joints,
                                    FvpMeetings *list);
