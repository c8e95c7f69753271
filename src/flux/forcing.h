/* The part of a wall's flux that its condition gives. */
#pragma once

#include "gradient/link.h"
#include "mesh/geometry/quadrature.h"

/* With the condition's h, value and flux at a point, the inflow per unit area there is
 *   drain (value - phi) + freedom flux,
 * besides the flux scheme's own part. This is the drain: h in series with the half cell. */
static inline PetscReal fvp_forcing_drain(const FvpBoundaryFace *at, const FvpWall *wall,
                                          PetscReal h) {
  return isinf(h) || wall->freedom == 0 ? wall->conductance / fvp_norm(at->face.area)
                                        : wall->freedom * h;
}
