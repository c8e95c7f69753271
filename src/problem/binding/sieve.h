/* Finding the points at which a `where` holds. With many conditions it sorts the points into a k-d
 * tree, and passes over each box in which the condition's bounds are 0. Not collective. */
#pragma once

#include "mesh/geometry/point_tree.h"
#include "problem/problem.h"

/* All zeros but the problem is empty. */
typedef struct {
  const FvpProblem *problem;
  PetscInt n_points, n_chosen, n_uses;
  FvpTreePoint *points; /* [n_points] in space, rounded */
  PetscInt *chosen;     /* [n_chosen] the items of the points that the last condition chose */
  PetscBool of_faces;   /* an item is a boundary face; else a cell */
  PetscReal scale;      /* of the rounding */
  FvpBounds bounds;     /* once they are sorted */
  size_t capacity;
} FvpSieve;

/* An item may have several points, in the mesh's frame. */
PetscErrorCode fvp_sieve_add(FvpSieve *sieve, PetscInt item, FvpVector x);

PetscErrorCode fvp_sieve_choose(FvpSieve *sieve, const FvpFunction *where);
void fvp_sieve_clear(FvpSieve *sieve);

/* The condition's value at one point of cell c, as the sieve would see it. */
PetscReal fvp_sieve_test(const FvpProblem *problem, const FvpFunction *where, PetscInt c,
                         FvpVector x);
