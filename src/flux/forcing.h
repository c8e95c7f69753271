/* The problem's data, integrated to a flux scheme's order. */
#pragma once

#include "gradient/link.h"
#include "mesh/geometry/quadrature.h"

/* Through a wall flows  inflow - sink phi(P),  besides the flux scheme's own part. */
typedef struct {
  PetscReal inflow, sink;
} FvpWallForcing;

/* phi is counted from `reference`, which keeps its digits when it has a large offset. */
typedef struct {
  PetscReal reference;
  PetscReal *sources;    /* [n_owned] the integral over each cell */
  FvpWallForcing *walls; /* [n_owned_boundary] */
  PetscReal *data;       /* [n_boundary] for fvp_link_fill_slots() */
} FvpForcing;

/* Evaluates the problem's present data into an all-zero or earlier forcing. Collective. */
PetscErrorCode fvp_forcing_evaluate(const FvpProblem *problem, const FvpWall *walls, PetscInt order,
                                    FvpForcing *forcing);
void fvp_forcing_clear(FvpForcing *forcing);

/* Adds one quadrature node of wall b to `sum`. */
PetscErrorCode fvp_forcing_node(const FvpProblem *problem, const FvpWall *walls, PetscInt b,
                                const FvpNode *node, PetscReal reference, FvpWallForcing *sum);
