/* How far the mesh's walls and material interfaces are from the true surfaces.
 *
 * The true surface is smooth between its corners, and the mesh's has small kinks, whose size tells
 * the gap. A *facet* is a run of faces with no kink between them: an element's side as it was
 * meshed, however often it has been split since. */
#pragma once

#include "problem/problem.h"

typedef struct {
  PetscInt cell, side; /* the cell is owned */
  PetscReal gap;       /* the mean distance to the true surface, with a margin */
  PetscReal curvature; /* of that surface */
  PetscBool flat;      /* a flat facet, which may also be the true shape */
} FvpSurfaceFace;

/* The faces that have a gap. All zeros is empty. */
typedef struct {
  PetscInt n_faces;
  FvpSurfaceFace *faces; /* [n_faces] */
} FvpSurface;

/* Collective. */
PetscErrorCode fvp_surface_measure(const FvpProblem *problem, FvpSurface *surface);
void fvp_surface_clear(FvpSurface *surface);
