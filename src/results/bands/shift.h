/* What moving the mesh's surface to the true one would do to a goal. By Hadamard's formula, a face
 * that moves by `gap` changes it by at most the integral over the face of
 *   gap (|grad u|_k |grad z|_k + |source of u| |z| + |source of z| |u - goal|
 *        + curvature |inflow| |z - z's value|),
 * where the last term is for the area that a wall gains. Not collective. */
#pragma once

#include "operator/phi.h"
#include "results/bands/surface.h"

/* Of one solution on one face. */
typedef struct {
  PetscReal slope;  /* the root of the integral of |grad|_k^2 */
  PetscReal source; /* the integral of its size */
  PetscReal inflow; /* likewise, on a wall that has no given value */
  PetscReal mean;
  PetscReal drop; /* the mean size of the wall's value less the solution */
} FvpTrace;

/* Gives `traces` [surface->n_faces]. */
PetscErrorCode fvp_shift_trace(const FvpSurface *surface, const FvpTerms *terms, FvpPhi *field,
                               FvpTrace *traces);

/* The bound for one face, from the traces of u and of z. */
PetscReal fvp_shift_effect(const FvpSurfaceFace *face, const FvpTrace *u, const FvpTrace *z,
                           PetscReal goal);
