#include "flux/scheme.h"

#define HYBRID(m, text)                                                                            \
  {                                                                                                \
    .name = "hybrid" #m, .summary = (text), .order = (m) + 2, .own_gradient = PETSC_TRUE,          \
    .hybrid = PETSC_TRUE, .degree = (m)                                                            \
  }

const FvpFluxScheme fvp_flux_hybrid[3] = {
    HYBRID(0, "second order, from a value on each face; for slivers and strong anisotropy"),
    HYBRID(1, "or hybrid; third order, and fourth in flows, on curved cells too"),
    HYBRID(2, "fourth order, and sixth in flows; the most accurate on real parts"),
};

const FvpFluxScheme *const fvp_flux_schemes[] = {
    &fvp_flux_overrelaxed,
    &fvp_flux_custom,
    &fvp_flux_cubic,
    fvp_flux_hybrid,
    fvp_flux_hybrid + 1,
    fvp_flux_hybrid + 2,
    NULL,
};
