#include "mesh/geometry/box_tree.h"

enum { LEAF_SIZE = 8 };

static const FvpBounds *bound_branch(FvpBoxTree *tree, PetscInt first, PetscInt n) {
  const PetscInt middle = first + n / 2;
  FvpBounds *branch = tree->branches + middle;

  *branch = tree->boxes[middle];
  if (n <= LEAF_SIZE) {
    for (PetscInt i = first; i < first + n; i++) fvp_bounds_unite(branch, tree->boxes + i);
  } else {
    fvp_bounds_unite(branch, bound_branch(tree, first, n / 2));
    fvp_bounds_unite(branch, bound_branch(tree, middle + 1, n - n / 2 - 1));
  }
  return branch;
}

PetscErrorCode fvp_box_tree_build(PetscInt n_boxes, const FvpBounds *boxes, FvpBoxTree *tree) {
  FVP_ALLOC(n_boxes, &tree->middles);
  FVP_ALLOC(n_boxes, &tree->boxes);
  FVP_ALLOC(n_boxes, &tree->branches);
  tree->n_boxes = n_boxes;
  for (PetscInt i = 0; i < n_boxes; i++)
    tree->middles[i] = (FvpTreePoint){fvp_add(boxes[i].lower, boxes[i].upper), i, 0};
  fvp_point_tree_build(n_boxes, tree->middles);
  for (PetscInt i = 0; i < n_boxes; i++) tree->boxes[i] = boxes[tree->middles[i].item];
  if (n_boxes) bound_branch(tree, 0, n_boxes);
  return 0;
}

typedef struct {
  const FvpBoxTree *tree;
  const FvpBounds *box;
  FvpBoxVisitor *visit;
  void *context;
} Query;

static PetscErrorCode visit_branch(const Query *query, PetscInt first, PetscInt n) {
  const FvpBoxTree *tree = query->tree;
  const PetscInt middle = first + n / 2;
  const PetscBool is_leaf = n <= LEAF_SIZE;

  if (!fvp_bounds_meet(tree->branches + middle, query->box)) return 0;
  for (PetscInt i = is_leaf ? first : middle; i < (is_leaf ? first + n : middle + 1); i++)
    if (fvp_bounds_meet(tree->boxes + i, query->box))
      PetscCall(query->visit(tree->middles[i].item, query->context));
  if (is_leaf) return 0;
  PetscCall(visit_branch(query, first, n / 2));
  return visit_branch(query, middle + 1, n - n / 2 - 1);
}

PetscErrorCode fvp_box_tree_visit(const FvpBoxTree *tree, const FvpBounds *box,
                                  FvpBoxVisitor *visit, void *context) {
  return tree->n_boxes ? visit_branch(&(Query){tree, box, visit, context}, 0, tree->n_boxes) : 0;
}

void fvp_box_tree_clear(FvpBoxTree *tree) {
  free(tree->middles);
  free(tree->boxes);
  free(tree->branches);
  *tree = (FvpBoxTree){0};
}
