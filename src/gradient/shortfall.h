/* The cells whose reconstruction fell short of its scheme, and what to tell the user of them. */
#pragma once

#include "base/notes.h"
#include "gradient/patch.h"

/* All zeros is none. */
typedef struct {
  PetscInt n_reduced, n_lowered; /* owned cells; see FvpPatch */
  PetscInt first;                /* the lowered cell that is first in the input */
  unsigned char *linear; /* [n_owned] it has a gradient alone; NULL if none was lowered so */
} FvpShortfall;

/* Takes note of the patch that was just built. */
PetscErrorCode fvp_shortfall_add(FvpShortfall *shortfall, const FvpPatch *patch);
void fvp_shortfall_clear(FvpShortfall *shortfall);

/* A warning if the scheme of that name lost its order anywhere, else a notice if it dropped terms.
 * Collective. */
PetscErrorCode fvp_shortfall_report(const FvpShortfall *shortfall, const FvpMesh *mesh,
                                    const FvpGradientChoice *choice, FvpNotes *notes);

/* The order of the rule for the boundary data of owned cell c, under a flux of that order. A linear
 * field cannot follow the data along a face, so its cell takes them at the centroid. */
static inline PetscInt fvp_shortfall_wall_order(const FvpShortfall *shortfall, PetscInt c,
                                                PetscInt order) {
  return shortfall->linear && shortfall->linear[c] ? 2 : order;
}
