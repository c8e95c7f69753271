/* overrelaxed: k S is split into T d, along d = N - P, and a rest that lies in the face:
 *   flux = T (phi(N) - phi(P)) + (k S - T d) . g(c'),   T = (S . k S) / (S . d),
 * with g interpolated to c', the point of PN nearest the face's centroid. This is equation (48)
 * of Syrakos et al. (2017), with the sign of an inflow.
 *
 * With c' = P + w d,  g(c') = (1 - w) g(P) + w g(N).  Seen from N, S, d and D change sign, T does
 * not, and w becomes 1 - w. So the flux is m(P) - m(N), with the half flux (scheme.h)
 *   m = T D / 2 + (1 - w) (k S - T d) . g.
 *
 * Second order with a consistent gradient, although it ignores skewness. The most robust. */
#include "flux/side.h"
#include "mesh/geometry/geometry.h"

static PetscErrorCode build(const FvpPatch *patch, FvpQuadrature *rule, FvpSideFlux *fluxes) {
  (void)rule;
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpLink *link = patch->links + s;
    if (link->kind != FVP_LINK_SMOOTH) {
      fvp_side_set_shifted(fluxes + s, link);
      continue;
    }
    const PetscReal conductance = fvp_side_conductance(patch, link);
    const PetscReal own_part = 1 - fvp_geometry_weight(link->to_face, link->offset);
    fvp_side_set(fluxes + s, conductance,
                 fvp_scale(own_part, fvp_step(link->conormal, -conductance, link->offset)));
  }
  return 0;
}

const FvpFluxScheme fvp_flux_overrelaxed = {
    .name = "overrelaxed",
    .summary = "second order; the usual over-relaxed correction, and the most robust",
    .order = 2,
    .build = build,
};
