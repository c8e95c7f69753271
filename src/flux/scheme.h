/* The table of flux schemes.
 *
 * Each cell gives its own half of the flux into it through each interior side,
 *   m = conductance D / 2 + row . (the terms of its reconstruction),
 * and the flux is m(P) - m(N), so every scheme is conservative by construction. Through a wall the
 * flux is the whole of  row . terms,  plus what flux/forcing.h gives. */
#pragma once

#include "gradient/patch.h"
#include "mesh/geometry/quadrature.h"

typedef struct {
  PetscReal conductance; /* the side's entry in the two-point matrix: positive, and symmetric */
  PetscReal row[FVP_MOST_COLUMNS]; /* [patch->n_terms] */
} FvpSideFlux;

typedef struct {
  const char *name;
  const char *summary;    /* one short line */
  PetscInt order;         /* of the solution's error, and so of the quadrature */
  PetscBool own_gradient; /* it takes no gradient scheme, but `reconstruction` */
  const FvpGradientScheme *reconstruction;

  /* A hybrid scheme has unknowns on the faces, of this degree, and neither `reconstruction` nor
   * `build`: operator/hybrid is all of it. */
  PetscBool hybrid;
  PetscInt degree;

  /* Fills `fluxes` [n_sides] for the patch's cell; `rule` is scratch. They start as zeros,
   * so a scheme leaves alone the terms that it never uses. */
  PetscErrorCode (*build)(const FvpPatch *patch, FvpQuadrature *rule, FvpSideFlux *fluxes);
} FvpFluxScheme;

extern const FvpFluxScheme fvp_flux_overrelaxed, fvp_flux_custom, fvp_flux_cubic;
extern const FvpFluxScheme fvp_flux_hybrid[3]; /* by degree */

/* Ends with NULL. */
extern const FvpFluxScheme *const fvp_flux_schemes[];
