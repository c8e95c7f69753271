/* A tree of boxes, to find those that meet another: a k-d tree of their middles, with the bounds of
 * each branch. */
#pragma once

#include "base/memory.h"
#include "mesh/geometry/point_tree.h"

/* All zeros is empty. */
typedef struct {
  PetscInt n_boxes;
  FvpTreePoint *middles;
  FvpBounds *boxes, *branches; /* in the order of `middles`; a branch is under its middle one */
} FvpBoxTree;

typedef PetscErrorCode FvpBoxVisitor(PetscInt item, void *context);

PetscErrorCode fvp_box_tree_build(PetscInt n_boxes, const FvpBounds *boxes, FvpBoxTree *tree);
PetscErrorCode fvp_box_tree_visit(const FvpBoxTree *tree, const FvpBounds *box,
                                  FvpBoxVisitor *visit, void *context);
void fvp_box_tree_clear(FvpBoxTree *tree);

static inline PetscBool fvp_bounds_meet(const FvpBounds *a, const FvpBounds *b) {
  return a->lower.x <= b->upper.x && b->lower.x <= a->upper.x && a->lower.y <= b->upper.y &&
         b->lower.y <= a->upper.y && a->lower.z <= b->upper.z && b->lower.z <= a->upper.z;
}

/* Widens a box to hold another, which is not empty. */
static inline void fvp_bounds_unite(FvpBounds *box, const FvpBounds *other) {
  fvp_bounds_include(box, other->lower, 0);
  fvp_bounds_include(box, other->upper, 0);
}
