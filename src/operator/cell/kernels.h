/* The loops over all half fluxes. */
#pragma once

#include "operator/cell/cell.h"

/* Adds the half fluxes of the scratch's field to its inflows, after taking or sweeping its gradient
 * if there are no blocks. Collective. */
PetscErrorCode fvp_kernels_add_fluxes(const FvpCellOperator *discrete);

/* The bytes that this moves. */
double fvp_kernels_bytes(const FvpCellOperator *discrete);
