/* custom: equation (49) of Syrakos et al. (2017). P' and N' lie |N - P| apart, on the line along
 * k S through the face's centroid, which is their midpoint:
 *   flux = |k S| (phi(N') - phi(P')) / |N - P|,   phi(P') = phi(P) + g(P) . (P' - P).
 *
 * With T = |k S| / |N - P|, P' is c - k S / (2 T). So the flux  T D + T g(N) . (N' - N) -
 * T g(P) . (P' - P)  is m(P) - m(N), with the half flux (scheme.h)
 *   m = T D / 2 - T (P' - P) . g = T D / 2 + (k S / 2 - T (c - P)) . g.
 *
 * Second order with a consistent gradient. It accounts for skewness, so it is often more accurate
 * than overrelaxed; it leans more on the gradient, so plain iteration diverges sooner. */
#include "flux/side.h"

static PetscErrorCode build(const FvpPatch *patch, FvpQuadrature *rule, FvpSideFlux *fluxes) {
  (void)rule;
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpLink *link = patch->links + s;
    if (link->kind != FVP_LINK_SMOOTH) {
      fvp_side_set_shifted(fluxes + s, link);
      continue;
    }
    const PetscReal conductance =
        sqrt(fvp_dot(link->conormal, link->conormal) / fvp_dot(link->offset, link->offset));
    fvp_side_set(fluxes + s, conductance,
                 fvp_step(fvp_scale(0.5, link->conormal), -conductance, link->to_face));
  }
  return 0;
}

const FvpFluxScheme fvp_flux_custom = {
    .name = "custom",
    .summary = "second order; corrects for skewness too",
    .order = 2,
    .build = build,
};
