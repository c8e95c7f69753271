/* Least squares as the other schemes' last resort. */
#pragma once

#include "gradient/patch.h"

/* Finishes a scheme of the form  matrix g = sum over j of vectors[j] D[j].  Where that system is
 * nearly singular the cell gets the least-squares gradient instead, and `solved` is false; it may
 * be NULL. */
PetscErrorCode fvp_least_squares_or_solve(FvpPatch *patch, const FvpMatrix *matrix,
                                          PetscBool *solved);

/* Gives the patch's cell the gradient `ls`, in place of whatever a scheme has begun. */
PetscErrorCode fvp_least_squares_fit(FvpPatch *patch);
