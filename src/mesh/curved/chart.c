#include "mesh/curved/chart.h"

/* The mean over the points of the product of two coordinates. */
static PetscReal mean_product(PetscInt n_points, const FvpVector *points, FvpVector origin,
                              FvpVector first, FvpVector second) {
  PetscReal sum = 0;

  for (PetscInt i = 0; i < n_points; i++) {
    const FvpVector arm = fvp_subtract(points[i], origin);
    sum += fvp_dot(arm, first) * fvp_dot(arm, second);
  }
  return sum / n_points;
}

/* By Gram and Schmidt, from the direction of a point that is about the farthest. */
void fvp_chart_fit(PetscInt dim, PetscInt n_points, const FvpVector *points, FvpVector origin,
                   FvpVector normal, FvpVector duals[2]) {
  FvpVector far = {0, 0, 0};

  for (PetscInt i = 0; i < n_points; i++) {
    const FvpVector arm = fvp_subtract(points[i], origin);
    if (fvp_dot(arm, arm) > 2 * fvp_dot(far, far)) far = arm;
  }
  const FvpVector second = fvp_unit(fvp_cross(normal, far)), first = fvp_cross(second, normal);
  const PetscReal xx = mean_product(n_points, points, origin, first, first);
  const FvpVector rest =
      fvp_step(second, -mean_product(n_points, points, origin, first, second) / xx, first);
  duals[0] = fvp_scale(0.5 / sqrt(xx), first);
  duals[1] = fvp_scale(
      dim == 2 ? 0 : 0.5 / sqrt(mean_product(n_points, points, origin, rest, rest)), rest);
}
