/* How far flat boundary faces may be from the curved surface that they stand for. */
#pragma once

#include "mesh/layout.h"

typedef struct {
  PetscReal angle; /* the largest to a face that touches this one, in radians; corners aside */
  PetscReal gap;   /* a bound on the distance to the surface */
} FvpBend;

/* Makes `bends` [n_owned_boundary]; the caller frees it. Not collective. */
PetscErrorCode fvp_bend_measure(const FvpMesh *mesh, FvpBend **bends);
