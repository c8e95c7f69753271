/* Quadrature over ends and rests, which are polygons on the flat face. On a curved face the polygon
 * is carried into the reference element of its patch, and from there on to the true face. */
#include "mesh/curved/chart.h"
#include "mesh/curved/map.h"
#include "mesh/curved/rules.h"
#include "mesh/geometry/geometry.h"
#include "mesh/joints/joints.h"
#include "mesh/joints/overlap.h"

/* A polygon, and how its nodes get their places and parameters. */
typedef struct {
  PetscInt dim, n_corners;
  const FvpVector *corners;
  FvpVector origin, duals[2];

  PetscBool is_curved;
  int sign;
  FvpMap patch;
  FvpVector references[FVP_MOST_CLIPPED_CORNERS];
} Part;

static void find_patch(const FvpMesh *mesh, const FvpBoundaryFace *at, Part *part) {
  FvpVector middle = {0, 0, 0}, reference;
  PetscReal least = INFINITY;
  FvpSideWalk side;
  FvpMap patch;

  for (PetscInt i = 0; i < part->n_corners; i++)
    middle = fvp_step(middle, 1.0 / part->n_corners, part->corners[i]);
  fvp_cells_side(mesh->cells, at->cell, at->side, &side);
  for (FvpPatchWalk walk = fvp_map_walk_patches(mesh, at->cell, &side);
       fvp_patch_next(&walk, &patch);) {
    const int order = patch.order;
    patch.order = 1;
    const PetscReal distance = fvp_map_invert(&patch, middle, &reference);
    if (!(distance < least)) continue;
    least = distance;
    for (PetscInt i = 0; i < part->n_corners; i++)
      fvp_map_invert(&patch, part->corners[i], part->references + i);
    part->patch = patch;
    part->patch.order = order;
    part->sign = walk.sign;
  }
}

/* A point of the segment or the triangle that ends at corner i, and twice the triangle's area. */
static FvpVector within(const Part *part, const FvpVector *p, PetscInt i, FvpVector at,
                        FvpVector *area) {
  const FvpVector u = fvp_subtract(p[part->dim == 2 ? 1 : i - 1], p[0]),
                  v = fvp_subtract(p[i], p[0]);

  *area = part->dim == 2 ? (FvpVector){u.y, -u.x, 0} : fvp_cross(u, v);
  return fvp_step(fvp_step(p[0], at.x, u), at.y, v);
}

static PetscErrorCode add_part(const Part *part, int degree, FvpIntegration *integration) {
  FvpQuadrature *rule = &integration->rule;
  FvpRuleTable *table;

  if (part->is_curved) degree += (int)part->dim * part->patch.order - 1;
  PetscCall(fvp_rules_find(&integration->tables,
                           part->dim == 2 ? FVP_ELEMENT_SEGMENT : FVP_ELEMENT_TRIANGLE, degree, 0,
                           &table));
  PetscCall(fvp_integration_reserve(integration, part->n_corners * table->n_nodes));
  for (PetscInt i = part->dim - 1; i < part->n_corners; i++) {
    for (int j = 0; j < table->n_nodes; j++) {
      FvpVector area, point = within(part, part->corners, i, table->points[j], &area);
      const FvpVector arm = fvp_subtract(point, part->origin);
      if (part->is_curved) {
        const FvpImage image =
            fvp_map_apply(&part->patch, within(part, part->references, i, table->points[j], &area));
        point = image.point;
        area = fvp_scale(part->sign * fvp_norm(area), fvp_image_normal(&image, part->dim));
      }
      area = fvp_scale(table->weights[j], area);
      integration->parameters[rule->n_nodes] =
          (FvpVector){0.5 + fvp_dot(part->duals[0], arm), 0.5 + fvp_dot(part->duals[1], arm), 0};
      rule->nodes[rule->n_nodes++] = (FvpNode){point, fvp_norm(area), area};
    }
  }
  return 0;
}

static PetscErrorCode add_polygon(const FvpJoints *joints, PetscInt b, FvpPolygon polygon,
                                  int degree, Part *part, FvpIntegration *integration) {
  const FvpBoundaryFace *at = joints->mesh->boundary + b;

  integration->form = fvp_integration_side_form(joints->mesh, at->cell, at->side);
  part->dim = joints->mesh->dim;
  part->n_corners = polygon.n_corners;
  part->corners = joints->corners + polygon.start;
  part->is_curved = integration->form == FVP_SIDE_CURVED;
  if (part->is_curved) find_patch(joints->mesh, at, part);
  return add_part(part, degree, integration);
}

PetscErrorCode fvp_joints_integrate_end(const FvpJoints *joints, PetscInt e, int degree,
                                        FvpIntegration *integration) {
  const FvpEnd *end = joints->ends + e;
  const FvpBoundaryFace *at = joints->mesh->boundary + end->face;

  if (!end->polygon.n_corners)
    return fvp_integration_side(joints->mesh, at->cell, at->side, degree, integration);
  Part part = {.origin = end->origin, .duals = {end->duals[0], end->duals[1]}};
  integration->rule.n_nodes = 0;
  PetscCall(add_polygon(joints, end->face, end->polygon, degree, &part, integration));
  if (integration->form == FVP_SIDE_WARPED) integration->form = FVP_SIDE_PLANE; /* a fan's blade */
  return 0;
}

PetscErrorCode fvp_joints_integrate_rest(const FvpJoints *joints, PetscInt b, int degree,
                                         FvpIntegration *integration) {
  const FvpPolygon *first = joints->rests + joints->rest_start[b],
                   *end = joints->rests + joints->rest_start[b + 1];
  Part part = {0};

  integration->rule.n_nodes = 0;
  if (first == end) return 0;
  const PetscInt n = end[-1].start + end[-1].n_corners - first->start;
  for (PetscInt i = 0; i < n; i++)
    part.origin = fvp_step(part.origin, 1.0 / n, joints->corners[first->start + i]);
  fvp_chart_fit(joints->mesh->dim, n, joints->corners + first->start, part.origin,
                fvp_unit(joints->mesh->boundary[b].face.area), part.duals);
  for (const FvpPolygon *rest = first; rest < end; rest++)
    PetscCall(add_polygon(joints, b, *rest, degree, &part, integration));
  return 0;
}

static FvpFace measure(const FvpJoints *joints, FvpPolygon polygon) {
  const PetscInt n = polygon.n_corners;
  PetscInt vertices[FVP_MOST_CLIPPED_CORNERS];

  for (PetscInt i = 0; i < n; i++) vertices[i] = polygon.start + i;
  return fvp_geometry_face(joints->corners, &(FvpSideWalk){.n_vertices = n, .vertices = vertices});
}

FvpFace fvp_joints_measure_rest(const FvpJoints *joints, PetscInt b) {
  const FvpVector middle = joints->mesh->boundary[b].face.centroid;
  FvpVector area = {0, 0, 0}, moment = {0, 0, 0};
  PetscReal size = 0;

  for (PetscInt r = joints->rest_start[b]; r < joints->rest_start[b + 1]; r++) {
    const FvpFace part = measure(joints, joints->rests[r]);
    if (fvp_norm(part.area) == 0) continue;
    area = fvp_add(area, part.area);
    moment = fvp_step(moment, fvp_norm(part.area), fvp_subtract(part.centroid, middle));
    size += fvp_norm(part.area);
  }
  return (FvpFace){area, size > 0 ? fvp_step(middle, 1 / size, moment) : middle};
}
