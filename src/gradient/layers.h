/* Growing a patch by layers of face neighbours, boundary faces included. Only the mesh's
 * connections decide, so stretched cells and the partition make no difference. */
#pragma once

#include "gradient/patch.h"

/* Whether slot j lies across a jump or a seam. A patch does not grow from there. */
PetscBool fvp_layers_is_barred(const FvpPatch *patch, PetscInt j);

/* Adds all that lies across the patch's cells. Its sides must have been indexed. */
PetscErrorCode fvp_layers_add(FvpPatch *patch);

/* Of the layer just added, from slot `first` on, keeps only the walls and the cells that touch the
 * rest of the patch twice, unless those are very few. On quadrilaterals this makes a square of a
 * diamond, and the cubic flux's error for a harmonic field six times smaller. */
void fvp_layers_prefer_notches(FvpPatch *patch, PetscInt first);

/* Whether the patch's cell is thin, and its layer curves away from it by a good part of its
 * thickness at each step. A field that follows such a layer is no polynomial in x, y and z over the
 * stencil, however well that is spread. */
PetscBool fvp_layers_are_bent(const FvpPatch *patch);
