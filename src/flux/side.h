/* What the flux schemes share. */
#pragma once

#include "flux/scheme.h"

/* The half flux  conductance D / 2 + correction . g. */
static inline void fvp_side_set(FvpSideFlux *flux, PetscReal conductance, FvpVector correction) {
  flux->conductance = conductance;
  flux->row[0] = correction.x;
  flux->row[1] = correction.y;
  flux->row[2] = correction.z;
}

/* The boundary flux (50) of Syrakos et al. (2017), t (phi(c) - phi(P')), and its counterpart at a
 * jump. There t (phi(c) - phi(P')) = t' (phi(N') - phi(c)), so the flux is T (phi(N') - phi(P'))
 * with 1 / T = 1 / t + 1 / t'. In both, P's own gradient enters as -T (P' - P) . g alone, and both
 * are exact for linear fields. */
static inline void fvp_side_set_shifted(FvpSideFlux *flux, const FvpLink *link) {
  fvp_side_set(flux, link->conductance, fvp_scale(-link->conductance, link->shift));
}

/* (S . k S) / (S . d) for a smooth side, kept positive where a centroid is beyond the face. */
static inline PetscReal fvp_side_conductance(const FvpPatch *patch, const FvpLink *link) {
  const FvpMesh *mesh = patch->mesh;
  const PetscReal least = 0.5 * (mesh->thicknesses[patch->cell] + mesh->thicknesses[link->slot]);
  PetscReal depth = fvp_dot(link->area, link->offset);

  if (depth <= 0 || depth * depth < least * least * fvp_dot(link->area, link->area))
    depth = fvp_link_depth(mesh, patch->cell, link->area, link->to_face) +
            fvp_link_depth(mesh, link->slot, link->area, fvp_subtract(link->to_face, link->offset));
  return fvp_dot(link->area, link->conormal) / depth;
}
