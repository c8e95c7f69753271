/* Warning of bodies that were meshed without being joined. Start here.
 *
 * Nothing flows between bodies that only touch (touching.c), nor between the lips of a slit, and
 * bodies that overlap (overlapping.c) are solved as if the other were not there. That is seldom
 * what the user meant. Each warning names both, a place and the cure. Collective. */
#pragma once

#include "mesh/joints/joints.h"

/* Leaves out what `joints`, which may be NULL, has joined, and the faces that a view has cut. */
PetscErrorCode fvp_unmerged_check(const FvpMesh *mesh, const FvpJoints *joints, FvpNotes *notes);

/* For a mesh without a case: adds to its own notes. */
PetscErrorCode fvp_unmerged_warn(FvpMesh *mesh);
