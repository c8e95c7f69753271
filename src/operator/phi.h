/* A state as a function of position. Points and vectors are in the mesh's frame. */
#pragma once

#include "operator/operator.h"

/* A family's own field begins with this. It borrows the operator, but not the load or the state. */
typedef struct {
  const FvpOperator *discrete;
  PetscReal *phi;      /* [n_owned] at the centroids */
  PetscReal *means;    /* [n_owned] over the cells; NULL if they are `phi` to the scheme's order */
  FvpVector *gradient; /* [n_owned] at the centroids */
  PetscReal *wall_means; /* [n_owned_boundary] over the faces */

  /* [joints->n_ends], or NULL without joints: the flow into each end's cell, and phi's mean there.
   */
  PetscReal *end_flows, *end_means;
} FvpPhi;

typedef enum {
  FVP_PHI_BEST,    /* the reconstruction */
  FVP_PHI_UNKNOWN, /* what a sink multiplies, so that a time step conserves energy */
} FvpPhiKind;

/* The terms are those of the load. Collective. */
PetscErrorCode fvp_phi_create(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                              FvpPhi **field);
void fvp_phi_destroy(FvpPhi **field);

/* Gives `values` [n_nodes], and `gradients` unless NULL, at the points of nodes in or near owned
 * cell c. Cheapest if the calls for one cell follow each other. Not collective. */
PetscErrorCode fvp_phi_sample(FvpPhi *field, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                              const FvpNode *nodes, PetscReal *values, FvpVector *gradients);

/* Gives the value of a function at a point in or on owned cell c. */
typedef PetscErrorCode FvpPhiFunction(void *context, PetscInt c, FvpVector x, PetscReal *value);

/* The unknowns [n_unknowns] that stand for a function: a first guess. Collective. */
PetscErrorCode fvp_phi_project(const FvpOperator *discrete, FvpPhiFunction *function, void *context,
                               PetscReal *unknowns);
