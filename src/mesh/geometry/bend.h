/* How far flat boundary faces may be from the curved surface that they stand for. */
#pragma once

#include "mesh/layout.h"

typedef struct {
  PetscReal angle; /* the largest to a face that touches this one, in radians; corners aside */
  PetscReal gap;   /* a bound on the distance to the surface */
} FvpBend;

/* Makes `bends` [n_owned_boundary]; the caller frees it. Not collective. */
PetscErrorCode fvp_bend_measure(const FvpMesh *mesh, FvpBend **bends);

/* Flat faces that stand for a curved surface, on the boundary or between two regions. */
typedef struct {
  PetscInt64 n_faces; /* 0 if there are none */
  PetscReal area;
  PetscReal volume; /* about as much as lies between them and the surface */
  PetscReal gap;    /* about the largest distance to the surface */
  FvpVector place;  /* of that, in space */
} FvpFacets;

/* A face counts if the surface turns, by less than at a corner, at every one of its vertices. So
 * ask before subdividing. A mesh with curved cells has none: it knows its shape. Collective. */
PetscErrorCode fvp_bend_find_facets(const FvpMesh *mesh, FvpFacets *facets);
