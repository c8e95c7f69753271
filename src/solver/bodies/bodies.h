/* The bodies of a problem. Start here; all calls are collective.
 *
 * A body is a connected part of the mesh. It is *floating* if no value, convection or sink holds
 * it: phi is then known up to a constant, and exists only if what flows in sums to zero. */
#pragma once

#include "solver/bodies/sets.h"

/* All zeros is none. */
typedef struct {
  const FvpOperator *discrete;
  FvpComponents all;
  FvpComponents floating; /* numbered among themselves; `of_cell` is NULL if there are none */
  FvpSets levels;         /* of the floating ones */
  PetscReal *volumes;     /* [floating.n_components] with the problem's measure */
} FvpBodies;

PetscErrorCode fvp_bodies_find(const FvpOperator *discrete, FvpBodies *bodies);
void fvp_bodies_clear(FvpBodies *bodies);

/* The means of `field` [n_owned] over the floating bodies, into `levels.sums`. */
PetscErrorCode fvp_bodies_average(const FvpBodies *bodies, const PetscReal *field);

/* Sets the state of each body to the uniform phi that would balance it, or 0 if it floats. If
 * `keep`, only where that is the solution because nothing makes anything flow. */
PetscErrorCode fvp_bodies_start(const FvpBodies *bodies, const FvpTerms *terms, const FvpLoad *load,
                                PetscBool keep, FvpState state);

/* The floating body of a cell, or -1. Not collective. */
static inline PetscInt fvp_bodies_floating(const FvpBodies *bodies, PetscInt c) {
  return bodies->floating.of_cell ? bodies->floating.of_cell[c] : -1;
}

/* The volume of a flat cell, with the problem's measure. Not collective. */
static inline PetscReal fvp_bodies_volume(const FvpProblem *problem, PetscInt c) {
  return problem->mesh->volumes[c] * fvp_problem_measure(problem, problem->mesh->centroids[c]);
}
