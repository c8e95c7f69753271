#include "mesh/geometry/locate.h"

#include "mesh/geometry/geometry.h"

/* All corners below are relative to the point. */

static PetscReal segment_distance(FvpVector a, FvpVector b) {
  const FvpVector along = fvp_subtract(b, a);
  return fvp_norm(fvp_step(a, fvp_geometry_weight(fvp_scale(-1, a), along), along));
}

static PetscReal triangle_distance(FvpVector a, FvpVector b, FvpVector c) {
  const FvpVector normal = fvp_cross(fvp_subtract(b, a), fvp_subtract(c, a));

  if (fvp_dot(fvp_cross(a, b), normal) > 0 && fvp_dot(fvp_cross(b, c), normal) > 0 &&
      fvp_dot(fvp_cross(c, a), normal) > 0)
    return fabs(fvp_dot(a, normal)) / fvp_norm(normal);
  return fmin(segment_distance(a, b), fmin(segment_distance(b, c), segment_distance(c, a)));
}

/* Half the solid angle, after Van Oosterom and Strackee. */
static PetscReal half_solid_angle(FvpVector a, FvpVector b, FvpVector c) {
  const PetscReal la = fvp_norm(a), lb = fvp_norm(b), lc = fvp_norm(c);

  return atan2(fvp_dot(a, fvp_cross(b, c)),
               la * lb * lc + fvp_dot(a, b) * lc + fvp_dot(b, c) * la + fvp_dot(c, a) * lb);
}

static FvpVector corner(const FvpMesh *mesh, const FvpSideWalk *side, PetscInt i, FvpVector point) {
  return fvp_subtract(mesh->points[side->vertices[i % side->n_vertices]], point);
}

/* The angles that the sides subtend sum to 2 pi inside, and to 0 outside. */
PetscBool fvp_locate_is_inside(const FvpMesh *mesh, PetscInt c, FvpVector point) {
  PetscReal angle = 0;

  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
    if (mesh->dim == 2) {
      const FvpVector a = corner(mesh, &side, 0, point), b = corner(mesh, &side, 1, point);
      angle += atan2(fvp_cross(a, b).z, a.x * b.x + a.y * b.y);
      continue;
    }
    const FvpVector hub = fvp_subtract(fvp_side_hub(mesh->points, &side), point);
    for (PetscInt i = 0; i < side.n_vertices; i++)
      angle +=
          half_solid_angle(hub, corner(mesh, &side, i, point), corner(mesh, &side, i + 1, point));
  }
  return angle > PETSC_PI;
}

PetscReal fvp_locate_distance(const FvpMesh *mesh, const FvpSideWalk *side, FvpVector point) {
  if (mesh->dim == 2)
    return segment_distance(corner(mesh, side, 0, point), corner(mesh, side, 1, point));

  const FvpVector hub = fvp_subtract(fvp_side_hub(mesh->points, side), point);
  PetscReal distance = INFINITY;
  for (PetscInt i = 0; i < side->n_vertices; i++)
    distance = fmin(distance, triangle_distance(hub, corner(mesh, side, i, point),
                                                corner(mesh, side, i + 1, point)));
  return distance;
}
