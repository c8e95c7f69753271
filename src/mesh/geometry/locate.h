/* Where a point lies relative to one cell, which may be concave or have warped faces. */
#pragma once

#include "mesh/layout.h"

PetscBool fvp_locate_is_inside(const FvpMesh *mesh, PetscInt c, FvpVector point);

/* The distance from a point to the side that a walk is at. */
PetscReal fvp_locate_distance(const FvpMesh *mesh, const FvpSideWalk *side, FvpVector point);
