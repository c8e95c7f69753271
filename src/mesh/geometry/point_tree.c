#include "mesh/geometry/point_tree.h"

#include "mesh/lists.h"

enum { LEAF_SIZE = 8 };

static PetscInt widest_axis(PetscInt n_points, const FvpTreePoint *points) {
  FvpBounds box = fvp_bounds_empty();

  for (PetscInt i = 0; i < n_points; i++) fvp_bounds_include(&box, points[i].position, 0);
  const FvpVector size = fvp_subtract(box.upper, box.lower);
  if (size.x >= size.y && size.x >= size.z) return 0;
  return size.y >= size.z ? 1 : 2;
}

/* Hoare's selection. A scrambled pivot keeps it linear on the regular orders that meshes have. */
static void select_middle(PetscInt n_points, FvpTreePoint *points, PetscInt axis) {
  const PetscInt middle = n_points / 2;
  uint64_t random = (uint64_t)n_points;

  for (PetscInt first = 0, last = n_points - 1; first < last;) {
    random = fvp_lists_scramble(random);
    const PetscReal pivot =
        fvp_component(points[first + random % (uint64_t)(last - first + 1)].position, axis);
    PetscInt i = first, j = last;
    while (i <= j) {
      while (fvp_component(points[i].position, axis) < pivot) i++;
      while (fvp_component(points[j].position, axis) > pivot) j--;
      if (i > j) break;
      const FvpTreePoint point = points[i];
      points[i++] = points[j];
      points[j--] = point;
    }
    if (j < middle) first = i;
    if (i > middle) last = j;
  }
}

void fvp_point_tree_build(PetscInt n_points, FvpTreePoint *points) {
  if (n_points <= LEAF_SIZE) return;
  const PetscInt axis = widest_axis(n_points, points), middle = n_points / 2;
  select_middle(n_points, points, axis);
  points[middle].axis = axis;
  fvp_point_tree_build(middle, points);
  fvp_point_tree_build(n_points - middle - 1, points + middle + 1);
}

void fvp_point_tree_visit(PetscInt n_points, const FvpTreePoint *points, const FvpBounds *box,
                          FvpTreeVisitor *visit, void *context) {
  if (n_points <= LEAF_SIZE) {
    for (PetscInt i = 0; i < n_points; i++)
      if (fvp_bounds_contain(box, points[i].position)) visit(points[i].item, context);
    return;
  }
  const PetscInt middle = n_points / 2, axis = points[middle].axis;
  const PetscReal split = fvp_component(points[middle].position, axis);
  if (fvp_component(box->lower, axis) <= split)
    fvp_point_tree_visit(middle, points, box, visit, context);
  if (fvp_bounds_contain(box, points[middle].position)) visit(points[middle].item, context);
  if (fvp_component(box->upper, axis) >= split)
    fvp_point_tree_visit(n_points - middle - 1, points + middle + 1, box, visit, context);
}
