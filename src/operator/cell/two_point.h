/* The two-point matrix A: symmetric and positive definite, with a row for each cell. */
#pragma once

#include "linear/graph.h"
#include "operator/cell/cell.h"

/* What a request's `scales`, which may be NULL, make of the face between two cells. Their halves
 * are in series, so the one that is scaled less decides. */
static inline PetscReal fvp_two_point_scale(const PetscReal *scales, PetscInt c, PetscInt far) {
  return scales ? PetscMax(scales[c], scales[far]) : 1;
}

/* Fills an all-zero graph with A over the operator's unit. Collective. */
PetscErrorCode fvp_two_point_create(const FvpCellOperator *discrete,
                                    FvpPreconditionerRequest request, FvpGraph *graph);
