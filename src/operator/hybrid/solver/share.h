/* Any data on the free faces, between a face's owner and its ghosts. */
#pragma once

#include "operator/hybrid/faces.h"

/* Gives each ghost its owner's `width` items; with an `op` other than MPI_REPLACE, first reduces
 * the ghosts into the owners. `items` is [n_free][width]. Collective. */
PetscErrorCode fvp_faces_share(const FvpHybridFaces *faces, MPI_Datatype type, int width, MPI_Op op,
                               void *items);
