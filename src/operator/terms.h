/* The terms of  -div(k grad phi) + sink phi = source,  and its boundary data.
 *
 * Terms are functions that an operator calls at its own quadrature nodes, so whoever states them
 * needs to know no scheme. A time step, a Newton step, an adjoint and a unit case of a matrix are
 * all just other terms. The caller owns them. */
#pragma once

#include "mesh/geometry/quadrature.h"
#include "problem/problem.h"

/* A source that is concentrated at a point of an owned cell, in the mesh's frame. */
typedef FvpPointSource FvpPointTerm;

typedef struct FvpTerms FvpTerms;

struct FvpTerms {
  const FvpProblem *problem;
  void *context;

  /* Gives the source and the sink per unit volume at the nodes of a rule over owned cell c. Either
   * array may be NULL; `sinks` always is, unless `has_sinks`. No sink is negative. */
  PetscErrorCode (*density)(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                            PetscReal *sources, PetscReal *sinks);
  PetscBool has_sinks;

  /* NULL, or a quicker way to the sources at the centroids of all owned cells. */
  PetscErrorCode (*at_centroids)(const FvpTerms *terms, PetscReal *sources);

  /* Whether both are constant over the cell, so that one node will do; NULL if they never are. */
  PetscBool (*is_uniform)(const FvpTerms *terms, PetscInt c);

  /* The condition at a point of boundary face b, which may be a ghost's. Its h is the problem's. */
  PetscErrorCode (*condition)(const FvpTerms *terms, PetscInt b, FvpVector x,
                              FvpCondition *condition);

  /* Set by solver/physics/conductors.h, whose `condition` adds their values to the bare one. */
  const PetscReal *conductors;
  PetscErrorCode (*bare_condition)(const FvpTerms *terms, PetscInt b, FvpVector x,
                                   FvpCondition *condition);

  /* Multiplies the jumps and surface sources of the problem's interfaces, and its conductors'
   * inflows: 1, or 0 to leave them out. */
  PetscReal interface_data;

  PetscInt unit_jump; /* 1 + the joint across which phi rises by 1 more, or 0 for none */

  PetscInt n_points;
  const FvpPointTerm *points; /* [n_points] */
};

/* The problem's own sources and conditions, with no sink. */
FvpTerms fvp_terms_of_problem(const FvpProblem *problem);

/* No source, and the problem's conditions with all their data at 0. */
FvpTerms fvp_terms_of_nothing(const FvpProblem *problem);

/* A rule over one cell, and a value for each of its nodes. All zeros is empty. */
typedef struct {
  FvpQuadrature rule;
  PetscReal *values; /* [rule.n_nodes] */
  size_t capacity;
} FvpDensities;

typedef enum { FVP_SOURCES, FVP_SINKS } FvpDensityKind;

/* Fills the values with the sources or sinks of cell c, times the nodes' weights and measures. */
PetscErrorCode fvp_terms_weigh(const FvpTerms *terms, PetscInt c, FvpDensityKind kind,
                               FvpDensities *nodes);
void fvp_densities_clear(FvpDensities *nodes);
