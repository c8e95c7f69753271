/* What a scheme's quadrature makes of a datum, item by item, beside what is truly there. */
#pragma once

#include "solver/data/integrals.h"
#include "solver/system.h"

/* The items are the owned cells for a source, and else the owned boundary faces. All zeros is
 * empty.
 */
typedef struct {
  PetscInt n_items;
  PetscReal size;    /* the sum of the sizes of `used`, over all ranks */
  PetscReal *used;   /* [n_items] by the scheme; without point sources */
  FvpIntegral *best; /* [n_items] the same as `used` where nothing suggested otherwise; NULL if that
                        is everywhere on this rank */
} FvpAudit;

/* Integrates afresh where the datum looks rough, or with `everywhere` wherever it varies. The load
 * is that of the terms. Collective. */
PetscErrorCode fvp_audit_make(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                              FvpDatum datum, PetscBool everywhere, FvpAudit *audit);
void fvp_audit_clear(FvpAudit *audit);

/* Warns of sources, fluxes and h of which the scheme misses a part that matters, and of layers in k
 * that it misses. Collective. */
PetscErrorCode fvp_audit_warn(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                              FvpNotes *notes);
