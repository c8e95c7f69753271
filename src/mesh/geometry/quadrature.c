/* A simplex is a cone over one of a dimension less, so its rule is the product of two-point
 * Gauss-Jacobi rules: exact for cubics, with positive weights and every node inside. */
#include "mesh/geometry/quadrature.h"

#include "mesh/geometry/geometry.h"

/* Nodes in (0, 1) for the weights 1, 2 t and 3 t^2. */
static const struct {
  PetscReal at, weight;
} rules[3][2] = {
    {{0.21132486540518712, 0.5}, {0.78867513459481288, 0.5}},
    {{0.35505102572168219, 0.36391723651204566}, {0.84494897427831781, 0.63608276348795434}},
    {{0.45584815598877471, 0.30235764623947629}, {0.87748517734455862, 0.69764235376052371}},
};

static PetscErrorCode add_node(FvpQuadrature *rule, FvpNode node) {
  FVP_RESERVE(rule->n_nodes + 1, &rule->capacity, &rule->nodes);
  rule->nodes[rule->n_nodes++] = node;
  return 0;
}

/* Replaces each node from `first` on with two on the way from the apex to it, in a cone of that
 * dimension. */
static PetscErrorCode raise_cone(FvpQuadrature *rule, PetscInt first, FvpVector apex,
                                 PetscInt dim) {
  for (PetscInt i = first, end = rule->n_nodes; i < end; i++) {
    const FvpNode base = rule->nodes[i];
    for (int j = 0; j < 2; j++) {
      const PetscReal share = rules[dim - 1][j].weight;
      const FvpNode node = {fvp_step(apex, rules[dim - 1][j].at, fvp_subtract(base.point, apex)),
                            share * base.weight, fvp_scale(share, base.area)};
      if (j == 0)
        rule->nodes[i] = node;
      else
        PetscCall(add_node(rule, node));
    }
  }
  return 0;
}

static PetscErrorCode add_segment(FvpQuadrature *rule, FvpVector a, FvpVector b, FvpVector area) {
  PetscCall(add_node(rule, (FvpNode){b, 0, area}));
  return raise_cone(rule, rule->n_nodes - 1, a, 1);
}

static PetscErrorCode add_triangle(FvpQuadrature *rule, FvpVector a, FvpVector b, FvpVector c) {
  const FvpVector area = fvp_scale(0.5, fvp_cross(fvp_subtract(b, a), fvp_subtract(c, a)));
  PetscCall(add_segment(rule, b, c, area));
  return raise_cone(rule, rule->n_nodes - 2, a, 2);
}

/* Adds nodes with their area vectors, but no weights. */
static PetscErrorCode add_side(const FvpVector *points, const FvpSideWalk *side,
                               FvpQuadrature *rule) {
  const PetscInt *v = side->vertices, n = side->n_vertices;

  if (n == 2)
    return add_segment(rule, points[v[0]], points[v[1]], fvp_geometry_face(points, side).area);
  if (n == 3) return add_triangle(rule, points[v[0]], points[v[1]], points[v[2]]);
  const FvpVector hub = fvp_side_hub(points, side);
  for (PetscInt i = 0; i < n; i++)
    PetscCall(add_triangle(rule, hub, points[v[i]], points[v[(i + 1) % n]]));
  return 0;
}

PetscErrorCode fvp_quadrature_side(const FvpMesh *mesh, PetscInt c, PetscInt index, PetscInt order,
                                   FvpQuadrature *rule) {
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, c, index, &side);
  const FvpFace face = fvp_geometry_face(mesh->points, &side);
  const FvpVector normal = fvp_unit(face.area);
  rule->n_nodes = 0;
  if (order <= 2) return add_node(rule, (FvpNode){face.centroid, fvp_norm(face.area), face.area});
  PetscCall(add_side(mesh->points, &side, rule));
  for (PetscInt i = 0; i < rule->n_nodes; i++)
    rule->nodes[i].weight = fvp_dot(rule->nodes[i].area, normal);
  return 0;
}

PetscErrorCode fvp_quadrature_cell(const FvpMesh *mesh, PetscInt c, PetscInt order,
                                   FvpQuadrature *rule) {
  rule->n_nodes = 0;
  if (order <= 2) return add_node(rule, (FvpNode){mesh->centroids[c], mesh->volumes[c], {0, 0, 0}});

  /* A simplex is one cone, from its first corner over the one side that does not touch it. */
  FvpSideWalk side = fvp_cells_walk(mesh->cells, c);
  const PetscBool simplex = side.shape != FVP_POLYHEDRON && side.n_sides == mesh->dim + 1;
  const FvpVector apex = simplex ? mesh->points[side.nodes[0]] : mesh->centroids[c];
  const PetscInt far_side = mesh->dim == 2 ? 1 : 3;
  while (fvp_side_next(&side))
    if (!simplex || side.index == far_side) PetscCall(add_side(mesh->points, &side, rule));
  for (PetscInt i = 0; i < rule->n_nodes; i++) {
    FvpNode *node = rule->nodes + i;
    node->weight = fvp_dot(node->area, fvp_subtract(node->point, apex)) / mesh->dim;
  }
  return raise_cone(rule, 0, apex, mesh->dim);
}

void fvp_quadrature_clear(FvpQuadrature *rule) {
  free(rule->nodes);
  *rule = (FvpQuadrature){0};
}
