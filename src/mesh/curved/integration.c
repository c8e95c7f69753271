#include "mesh/curved/integration.h"

#include "mesh/curved/chart.h"
#include "mesh/curved/map.h"
#include "mesh/curved/rules.h"

/* A corner is where an affine map or a plane would have it, if it is off by no more than this times
 * the element's size, or a few roundings of its coordinates. */
static const PetscReal shape_tolerance = 1e-10, roundings = 8 * PETSC_MACHINE_EPSILON;

/* A map and the rule that suits it. */
typedef struct {
  const FvpMap *map;
  FvpRuleTable *table;
  PetscBool is_affine;
  int n_corners, n_bulges;
  FvpVector axes[3]; /* from the first corner along i, j and k */
} Sampler;

static PetscBool is_negligible(PetscReal length, PetscReal squared_size, FvpVector at) {
  return fabs(length) <=
         shape_tolerance * sqrt(squared_size) + roundings * (fabs(at.x) + fabs(at.y) + fabs(at.z));
}

static FvpVector along_axes(const FvpVector *axes, FvpVector at) {
  return fvp_step(fvp_step(fvp_scale(at.x, axes[0]), at.y, axes[1]), at.z, axes[2]);
}

static PetscBool corners_are_affine(const Sampler *sampler) {
  const FvpMap *map = sampler->map;
  PetscReal least = INFINITY;

  for (int d = 0; d < fvp_element_dim(map->element); d++)
    least = fmin(least, fvp_dot(sampler->axes[d], sampler->axes[d]));
  for (int a = 2; a < sampler->n_corners; a++) {
    const FvpVector at = fvp_lattice_coordinates(fvp_element_corner(map->element, a), 1);
    const FvpVector miss =
        fvp_subtract(fvp_subtract(map->corners[a], map->corners[0]), along_axes(sampler->axes, at));
    if (!is_negligible(fvp_norm(miss), least, map->corners[0])) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* Raises the degree by that of the Jacobian. */
static PetscErrorCode start_sampler(FvpIntegration *integration, const FvpMap *map, int degree,
                                    PetscInt mesh_dim, Sampler *sampler) {
  const int dim = fvp_element_dim(map->element), n_corners = fvp_element_n_corners(map->element);
  const PetscBool is_simplex = n_corners == dim + 1;
  const int *axes = fvp_element_axes(map->element);

  *sampler = (Sampler){.map = map, .n_corners = n_corners};
  for (int d = 0; d < dim; d++)
    sampler->axes[d] = fvp_subtract(map->corners[axes[d]], map->corners[0]);
  sampler->is_affine = map->order == 1 && (is_simplex || corners_are_affine(sampler));
  if (!sampler->is_affine) degree += (int)mesh_dim * (map->order - 1) + (is_simplex ? 0 : dim - 1);
  PetscCall(fvp_rules_find(&integration->tables, map->element, degree, 0, &sampler->table));
  if (sampler->is_affine) return 0;
  if (map->order > 1) sampler->n_bulges = fvp_element_n_nodes(map->element, map->order);
  PetscCall(fvp_rules_tabulate(sampler->table, 1));
  return fvp_rules_tabulate(sampler->table, map->order);
}

/* The flat element at node i, relative to its first corner. */
static inline FvpImage flat_image(const Sampler *sampler, int i) {
  const FvpVector *axes = sampler->axes, *corners = sampler->map->corners;
  FvpImage image = {{0, 0, 0}, {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}};

  if (sampler->is_affine)
    return (FvpImage){along_axes(axes, sampler->table->points[i]), {axes[0], axes[1], axes[2]}};
  const FvpJet *functions = sampler->table->functions[1] + (size_t)i * sampler->n_corners;
  for (int a = 1; a < sampler->n_corners; a++)
    fvp_image_add(&image, functions[a], fvp_subtract(corners[a], corners[0]));
  return image;
}

static inline FvpImage true_image(const Sampler *sampler, int i, FvpImage image) {
  const FvpMap *map = sampler->map;

  for (int m = 0; m < sampler->n_bulges; m++)
    fvp_image_add(&image, sampler->table->functions[map->order][i * sampler->n_bulges + m],
                  map->bulges[m]);
  image.point = fvp_add(map->corners[0], image.point);
  return image;
}

PetscErrorCode fvp_integration_reserve(FvpIntegration *integration, PetscInt n_more) {
  FvpQuadrature *rule = &integration->rule;

  FVP_RESERVE(rule->n_nodes + n_more, &rule->capacity, &rule->nodes);
  FVP_RESERVE(rule->n_nodes + n_more, &integration->capacity, &integration->parameters);
  return 0;
}

static PetscErrorCode start_rule(FvpIntegration *integration, int degree) {
  PetscCheck(degree >= 0 && degree <= FVP_MOST_DEGREE, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "there is no quadrature rule of degree %d", degree);
  integration->rule.n_nodes = 0;
  return 0;
}

/* The plane of a face of four or more vertices, and the coordinates on it. */
typedef struct {
  FvpVector hub, normal; /* the normal is that of the patches */
  FvpVector duals[2];    /* the parameters are 1/2 + duals . (x - hub) */
  PetscBool is_plane;
} Chart;

static FvpVector vertex_of(const FvpPatchWalk *walk, PetscInt i) {
  const PetscInt n = walk->side->n_vertices;
  return walk->mesh->points[walk->side->vertices[(walk->first + n + walk->sign * i) % n]];
}

/* A quadrilateral's axes are the means of its opposite edges. */
static void fit_axes(const FvpPatchWalk *walk, Chart *chart) {
  const PetscInt n = walk->side->n_vertices;
  FvpVector axes[2] = {{0, 0, 0}, {0, 0, 0}};

  for (PetscInt i = 0; i < n; i++) {
    const FvpVector arm = fvp_subtract(vertex_of(walk, i), chart->hub);
    axes[0] = fvp_step(axes[0], i == 1 || i == 2 ? 0.5 : -0.5, arm);
    axes[1] = fvp_step(axes[1], i >= 2 ? 0.5 : -0.5, arm);
  }
  const PetscReal area = fvp_dot(fvp_cross(axes[0], axes[1]), chart->normal);
  chart->duals[0] = fvp_scale(1 / area, fvp_cross(axes[1], chart->normal));
  chart->duals[1] = fvp_scale(1 / area, fvp_cross(chart->normal, axes[0]));
}

static Chart chart_of(const FvpPatchWalk *walk) {
  const PetscInt n = walk->side->n_vertices;
  const FvpVector first = vertex_of(walk, 0);
  Chart chart = {.is_plane = PETSC_TRUE};
  FvpVector last = {0, 0, 0};

  if (n < 4) return chart;
  for (PetscInt i = 1; i < n; i++) {
    const FvpVector arm = fvp_subtract(vertex_of(walk, i), first);
    chart.hub = fvp_step(chart.hub, 1.0 / n, arm);
    chart.normal = fvp_step(chart.normal, 0.5, fvp_cross(last, arm));
    last = arm;
  }
  const PetscReal area = fvp_norm(chart.normal);
  chart.hub = fvp_add(first, chart.hub);
  chart.normal = fvp_scale(1 / area, chart.normal);
  for (PetscInt i = 1; i < n; i++)
    if (!is_negligible(fvp_dot(fvp_subtract(vertex_of(walk, i), first), chart.normal), area, first))
      chart.is_plane = PETSC_FALSE;
  return chart;
}

static PetscErrorCode fit_chart(const FvpPatchWalk *walk, Chart *chart) {
  FVP_SCOPED FvpVector *points = NULL;
  const PetscInt n = walk->side->n_vertices;

  if (n == 4) fit_axes(walk, chart);
  if (n <= 4) return 0;
  FVP_ALLOC(n, &points);
  for (PetscInt i = 0; i < n; i++) points[i] = vertex_of(walk, i);
  fvp_chart_fit(3, n, points, chart->hub, chart->normal, chart->duals);
  return 0;
}

static PetscErrorCode add_patch(const FvpPatchWalk *walk, const FvpMap *patch, const Chart *chart,
                                int degree, FvpIntegration *integration) {
  const PetscInt dim = walk->mesh->dim;
  const FvpVector from_hub = fvp_subtract(patch->corners[0], chart->hub);
  FvpQuadrature *rule = &integration->rule;
  Sampler sampler;

  PetscCall(start_sampler(integration, patch, degree, dim, &sampler));
  PetscCall(fvp_integration_reserve(integration, sampler.table->n_nodes));
  for (int i = 0; i < sampler.table->n_nodes; i++, rule->n_nodes++) {
    const FvpImage flat = flat_image(&sampler, i), image = true_image(&sampler, i, flat);
    const FvpVector area =
        fvp_scale(walk->sign * sampler.table->weights[i], fvp_image_normal(&image, dim));
    FvpNode *node = rule->nodes + rule->n_nodes;
    *node = (FvpNode){image.point, fvp_norm(area), area};
    integration->parameters[rule->n_nodes] = sampler.table->points[i];
    if (walk->side->n_vertices < 4) continue;
    const FvpVector arm = fvp_add(from_hub, flat.point);
    integration->parameters[rule->n_nodes] =
        (FvpVector){0.5 + fvp_dot(chart->duals[0], arm), 0.5 + fvp_dot(chart->duals[1], arm), 0};
    if (fvp_dot(fvp_image_normal(&flat, dim), chart->normal) < 0) node->weight = -node->weight;
  }
  return 0;
}

static PetscErrorCode add_side(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side, int degree,
                               FvpIntegration *integration) {
  FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, side);
  Chart chart = chart_of(&walk);
  FvpMap patch;

  if (side->n_vertices >= 4) PetscCall(fit_chart(&walk, &chart));
  integration->form = chart.is_plane ? FVP_SIDE_PLANE : FVP_SIDE_WARPED;
  while (fvp_patch_next(&walk, &patch)) {
    if (patch.order > 1) integration->form = FVP_SIDE_CURVED;
    PetscCall(add_patch(&walk, &patch, &chart, degree, integration));
  }
  return 0;
}

PetscErrorCode fvp_integration_side(const FvpMesh *mesh, PetscInt c, PetscInt index, int degree,
                                    FvpIntegration *integration) {
  FvpSideWalk side;

  PetscCall(start_rule(integration, degree));
  fvp_cells_side(mesh->cells, c, index, &side);
  return add_side(mesh, c, &side, degree, integration);
}

FvpSideForm fvp_integration_side_form(const FvpMesh *mesh, PetscInt c, PetscInt index) {
  FvpSideWalk side;
  FvpMap patch;

  fvp_cells_side(mesh->cells, c, index, &side);
  FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, &side);
  while (fvp_curves_is_curved(mesh->cells, c) && fvp_patch_next(&walk, &patch))
    if (patch.order > 1) return FVP_SIDE_CURVED;
  return chart_of(&walk).is_plane ? FVP_SIDE_PLANE : FVP_SIDE_WARPED;
}

/* The cell is the cones from its centroid over its sides. */
static PetscErrorCode add_cones(const FvpMesh *mesh, PetscInt c, int degree,
                                FvpIntegration *integration) {
  const FvpVector apex = mesh->centroids[c];
  FvpQuadrature *rule = &integration->rule;
  FvpRuleTable *radial;

  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);)
    PetscCall(add_side(mesh, c, &side, degree, integration));
  PetscCall(fvp_rules_find(&integration->tables, FVP_ELEMENT_SEGMENT, degree, (int)mesh->dim - 1,
                           &radial));
  PetscCall(fvp_integration_reserve(integration, rule->n_nodes * (radial->n_nodes - 1)));
  for (PetscInt i = rule->n_nodes - 1; i >= 0; i--) {
    const FvpVector arm = fvp_subtract(rule->nodes[i].point, apex);
    const PetscReal cone = fvp_dot(arm, rule->nodes[i].area);
    for (int j = 0; j < radial->n_nodes; j++)
      rule->nodes[i * radial->n_nodes + j] =
          (FvpNode){fvp_step(apex, radial->points[j].x, arm), radial->weights[j] * cone, {0, 0, 0}};
  }
  rule->n_nodes *= radial->n_nodes;
  return 0;
}

PetscErrorCode fvp_integration_cell(const FvpMesh *mesh, PetscInt c, int degree,
                                    FvpIntegration *integration) {
  FvpQuadrature *rule = &integration->rule;
  Sampler sampler;
  FvpMap map;

  PetscCall(start_rule(integration, degree));
  if (!fvp_map_in_frame(mesh, c, &map)) return add_cones(mesh, c, degree, integration);
  PetscCall(start_sampler(integration, &map, degree, mesh->dim, &sampler));
  PetscCall(fvp_integration_reserve(integration, sampler.table->n_nodes));
  rule->n_nodes = sampler.table->n_nodes;
  for (int i = 0; i < sampler.table->n_nodes; i++) {
    FvpImage image = true_image(&sampler, i, flat_image(&sampler, i));
    if (mesh->dim == 2) image.tangents[2] = (FvpVector){0, 0, 1};
    rule->nodes[i] = (FvpNode){
        image.point, sampler.table->weights[i] * fvp_image_determinant(&image), {0, 0, 0}};
    integration->parameters[i] = sampler.table->points[i];
  }
  return 0;
}

PetscErrorCode fvp_integration_reference(FvpElement element, int degree,
                                         FvpIntegration *integration) {
  FvpRuleTable *table;

  PetscCall(start_rule(integration, degree));
  PetscCall(fvp_rules_find(&integration->tables, element, degree, 0, &table));
  PetscCall(fvp_integration_reserve(integration, table->n_nodes));
  integration->rule.n_nodes = table->n_nodes;
  for (int i = 0; i < table->n_nodes; i++) {
    integration->rule.nodes[i] = (FvpNode){table->points[i], table->weights[i], {0, 0, 0}};
    integration->parameters[i] = table->points[i];
  }
  return 0;
}

void fvp_integration_clear(FvpIntegration *integration) {
  fvp_quadrature_clear(&integration->rule);
  fvp_rules_destroy(&integration->tables);
  free(integration->parameters);
  *integration = (FvpIntegration){0};
}
