/* A k-d tree, to find the points in a box. It is only an order of the points: the middle one of
 * each range splits the rest. */
#pragma once

#include "base/vector.h"

typedef struct {
  FvpVector lower, upper;
} FvpBounds;

typedef struct {
  FvpVector position;
  PetscInt item; /* the caller's */
  PetscInt axis; /* the tree's */
} FvpTreePoint;

typedef void FvpTreeVisitor(PetscInt item, void *context);

/* Reorders the points. */
void fvp_point_tree_build(PetscInt n_points, FvpTreePoint *points);
void fvp_point_tree_visit(PetscInt n_points, const FvpTreePoint *points, const FvpBounds *box,
                          FvpTreeVisitor *visit, void *context);

static inline FvpBounds fvp_bounds_empty(void) {
  const PetscReal far = PETSC_MAX_REAL;
  return (FvpBounds){{far, far, far}, {-far, -far, -far}};
}

/* Widens the box to hold all within `margin` of a point. */
static inline void fvp_bounds_include(FvpBounds *box, FvpVector p, PetscReal margin) {
  const FvpVector a = box->lower, b = box->upper;
  box->lower = (FvpVector){PetscMin(a.x, p.x - margin), PetscMin(a.y, p.y - margin),
                           PetscMin(a.z, p.z - margin)};
  box->upper = (FvpVector){PetscMax(b.x, p.x + margin), PetscMax(b.y, p.y + margin),
                           PetscMax(b.z, p.z + margin)};
}

static inline PetscBool fvp_bounds_contain(const FvpBounds *box, FvpVector p) {
  return p.x >= box->lower.x && p.x <= box->upper.x && p.y >= box->lower.y && p.y <= box->upper.y &&
         p.z >= box->lower.z && p.z <= box->upper.z;
}
