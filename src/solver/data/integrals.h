/* Integrals of the data that do not rely on the mesh: a cell or a face is cut into simplices, and
 * those are bisected wherever the data are rough. Nothing here is collective. */
#pragma once

#include "operator/terms.h"

typedef enum { FVP_DATUM_SOURCE, FVP_DATUM_FLUX, FVP_DATUM_H } FvpDatum;

typedef struct {
  PetscReal value;
  PetscReal size;  /* the sum of the sizes of its parts */
  PetscReal doubt; /* how wrong the value may be */
} FvpIntegral;

typedef struct {
  const FvpTerms *terms;
  FvpDatum datum;
  PetscReal size;   /* of the datum's integral over the mesh: a first idea, which then grows */
  PetscInt n_blind; /* bisections so far that only a ceiling asked for */
} FvpIntegrator;

/* The case's formula for the datum in an item, if it varies with x but not with phi; else NULL. */
const FvpFunction *fvp_integrator_formula(const FvpIntegrator *integrator, PetscInt item);

/* No size of the formula exceeds this between `corners` [n_corners], by interval arithmetic; with
 * no corners, anywhere in the item. It has the problem's measure, and is 0 if nothing is known. */
PetscReal fvp_integrator_ceiling(const FvpIntegrator *integrator, PetscInt item, int n_corners,
                                 const FvpVector *corners);

/* Whether a part of this size, with this ceiling and no sample above `peak`, may hold a narrow
 * peak that matters beside `whole`. */
static inline PetscBool fvp_integrator_may_hide(PetscReal size, PetscReal ceiling, PetscReal peak,
                                                PetscReal whole) {
  return ceiling > 2 * peak && size * ceiling > 1e-4 * whole;
}

/* The datum at a point of an item, which is an owned cell for a source and else a boundary face.
 * It is not finite where the datum is not, and has the problem's measure. */
PetscReal fvp_integrator_sample(const FvpIntegrator *integrator, PetscInt item, FvpVector x);

/* With `search`, it also follows a tail that is too small to count, in case that leads to a peak.
 */
FvpIntegral fvp_integrator_run(FvpIntegrator *integrator, PetscInt item, PetscBool search);
