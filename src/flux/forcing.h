/* The part of a wall's flux that its condition gives. */
#pragma once

#include "gradient/link.h"
#include "mesh/geometry/quadrature.h"

/* With the condition's h, value and flux at a point, the inflow per unit area there is
 *   drain (value - phi) + freedom flux,
 * besides the flux scheme's own part. This is the drain: h in series with the half cell. */
static inline PetscReal fvp_forcing_drain(const FvpBoundaryFace *at, const FvpWall *wall,
                                          PetscReal h) {
  return isinf(h) || wall->freedom == 0 ? wall->conductance / fvp_norm(at->face.area)
                                        : wall->freedom * h;
}

typedef struct {
  PetscReal inflow, sink;
} FvpWallForcing;

/* Adds the drain of one quadrature node of wall b to the sink. */
static inline PetscErrorCode fvp_forcing_node(const FvpProblem *problem, const FvpWall *walls,
                                              PetscInt b, const FvpNode *node, PetscReal reference,
                                              FvpWallForcing *sum) {
  FvpCondition condition;

  (void)reference;
  PetscCall(fvp_problem_condition(problem, b, node->point, &condition));
  sum->sink +=
      node->weight * fvp_forcing_drain(problem->mesh->boundary + b, walls + b, condition.h);
  return 0;
}
