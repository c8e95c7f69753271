#include "operator/hybrid/rules.h"

#include "operator/hybrid/fan.h"
#include "operator/hybrid/ready.h"

/* A component of a face's normal counts if it varies by more than rounding, and if the basis holds
 * this part of it. */
static const PetscReal least_turn = 1e-8, least_hold = 0.2;

/* One that varies by less than this must be held nearly whole. Otherwise it is the ripple of a
 * mesher's high-order nodes, and slanting P_F for it would triple the error of smooth fields. */
static const PetscReal slight_turn = 1e-6, slight_hold = 0.95;

static int rule_degree(const FvpHybrid *hybrid) {
  return 2 * (int)hybrid->degree + 2;
}

static PetscErrorCode copy_nodes(const FvpQuadrature *from, FvpQuadrature *to) {
  FVP_RESERVE(from->n_nodes, &to->capacity, &to->nodes);
  memcpy(to->nodes, from->nodes, from->n_nodes * sizeof *to->nodes);
  to->n_nodes = from->n_nodes;
  return 0;
}

/* Takes the nodes of `integration`, and starts the basis with 1 and their parameters. */
static PetscErrorCode start_basis(const FvpHybrid *hybrid, FvpFaceRule *rule) {
  const FvpIntegration *integration = &rule->integration;
  const PetscInt n = integration->rule.n_nodes, size = hybrid->faces.size;

  PetscCall(copy_nodes(&integration->rule, &rule->rule));
  /* After the duals there is room for the normal's three components. */
  FVP_RESERVE((size_t)n * (2 * size + 4), &rule->capacity, &rule->room);
  rule->shares = rule->room;
  rule->basis = rule->shares + n;
  rule->duals = rule->basis + n * size;
  for (PetscInt q = 0; q < n; q++) {
    const PetscReal terms[] = {1, integration->parameters[q].x, integration->parameters[q].y};
    for (PetscInt j = 0; j < PetscMin(size, hybrid->mesh->dim); j++)
      rule->basis[j * n + q] = terms[j];
  }
  return 0;
}

static PetscReal mean_product(const FvpFaceRule *rule, const PetscReal *a, const PetscReal *b) {
  PetscReal sum = 0;
#pragma omp simd reduction(+ : sum)
  for (PetscInt q = 0; q < rule->rule.n_nodes; q++) sum += rule->shares[q] * a[q] * b[q];
  return sum;
}

/* Makes the shares proportional to the weights, and the basis orthonormal under them. The
 * quadratics are products of the finished linear functions, which suits a sliver of a face too. */
static void finish_basis(const FvpHybrid *hybrid, FvpFaceRule *rule) {
  static const int factors[3][2] = {{1, 1}, {1, 2}, {2, 2}};
  const PetscInt n = rule->rule.n_nodes, size = hybrid->faces.size, dim = hybrid->mesh->dim;

  rule->measure = 0;
  for (PetscInt q = 0; q < n; q++) rule->measure += rule->shares[q] = rule->rule.nodes[q].weight;
  fvp_dense_scale(n, 1 / rule->measure, rule->shares);
  for (PetscInt j = 1; j < size; j++) {
    PetscReal *function = rule->basis + j * n;
    for (PetscInt q = 0; j >= dim && q < n; q++)
      function[q] =
          rule->basis[factors[j - dim][0] * n + q] * rule->basis[factors[j - dim][1] * n + q];
    for (const PetscReal *earlier = rule->basis; earlier < function; earlier += n)
      fvp_dense_step(n, function, -mean_product(rule, function, earlier), earlier);
    fvp_dense_scale(n, 1 / sqrt(mean_product(rule, function, function)), function);
  }
  for (PetscInt j = 0; j < size; j++)
    for (PetscInt q = 0; q < n; q++)
      rule->duals[j * n + q] = rule->shares[q] * rule->basis[j * n + q];
}

/* Makes the coefficients of each component g of the normal orthonormal, and g with them. Returns
 * how many components the basis holds well enough. */
static int find_normals(PetscInt size, const FvpFaceRule *rule, PetscReal *normals,
                        PetscReal coefficients[3][FVP_MOST_FACE_TERMS]) {
  const PetscInt n = rule->rule.n_nodes;
  FvpVector axes[3] = {{0, 0, 0}};
  int count = 0;

  for (PetscInt q = 0; q < n; q++) axes[0] = fvp_add(axes[0], rule->rule.nodes[q].area);
  axes[0] = fvp_unit(axes[0]);
  /* Both cells get the same tangents but for their signs. */
  const FvpVector pole = fabs(axes[0].z) < 0.7 ? (FvpVector){0, 0, 1} : (FvpVector){1, 0, 0};
  axes[1] = fvp_unit(fvp_cross(axes[0], pole));
  axes[2] = fvp_cross(axes[0], axes[1]);
  for (int a = 0; a < 3; a++) {
    PetscReal *g = normals + count * n, *own = coefficients[count];
    for (PetscInt q = 0; q < n; q++)
      g[q] = fvp_dot(rule->rule.nodes[q].area, axes[a]) / rule->rule.nodes[q].weight;
    for (PetscInt j = 0; j < size; j++) own[j] = fvp_dense_dot(n, rule->duals + j * n, g);
    for (int b = 0; b < count; b++) {
      const PetscReal overlap = fvp_dense_dot(size, own, coefficients[b]);
      fvp_dense_step(size, own, -overlap, coefficients[b]);
      fvp_dense_step(n, g, -overlap, normals + b * n);
    }
    const PetscReal held = sqrt(fvp_dense_dot(size, own, own));
    const PetscReal hold = held < slight_turn ? slight_hold : least_hold;
    if (!(held > least_turn && held > hold * sqrt(mean_product(rule, g, g)))) continue;
    fvp_dense_scale(size, 1 / held, own);
    fvp_dense_scale(n, 1 / held, g);
    count++;
  }
  return count;
}

/* Where the normal turns, the flux of a linear field is no polynomial of the face. It is still met
 * if what P_F drops is orthogonal to the normal's components, so P_F is slanted until it is: by the
 * part of each component that lies outside the basis. Polynomials keep their coefficients. */
static void slant_duals(PetscInt size, FvpFaceRule *rule) {
  const PetscInt n = rule->rule.n_nodes;
  PetscReal *normals = rule->duals + size * n, coefficients[3][FVP_MOST_FACE_TERMS];
  const int count = find_normals(size, rule, normals, coefficients);

  for (int a = 0; a < count; a++) {
    PetscReal *rest = normals + a * n;
    for (PetscInt j = 0; j < size; j++)
      fvp_dense_step(n, rest, -coefficients[a][j], rule->basis + j * n);
    for (PetscInt q = 0; q < n; q++) rest[q] *= rule->shares[q];
    for (PetscInt j = 0; j < size; j++)
      fvp_dense_step(n, rule->duals + j * n, coefficients[a][j], rest);
  }
}

static PetscErrorCode start_reference(const FvpHybrid *hybrid, PetscBool square,
                                      FvpFaceRule *rule) {
  const FvpElement element = fvp_curves_patch_element(square ? 4 : hybrid->mesh->dim);
  PetscCall(fvp_integration_reference(element, rule_degree(hybrid), &rule->integration));
  return start_basis(hybrid, rule);
}

PetscErrorCode fvp_hybrid_reference_rule(const FvpHybrid *hybrid, PetscBool square,
                                         FvpFaceRule *rule) {
  PetscCall(start_reference(hybrid, square, rule));
  finish_basis(hybrid, rule);
  return 0;
}

static PetscErrorCode start_triangle(const FvpHybrid *hybrid, const FvpHybridFace *face,
                                     FvpFaceRule *rule) {
  FvpVector corners[3];
  FvpFan fan;

  PetscCall(start_reference(hybrid, PETSC_FALSE, rule));
  fvp_fan_start(hybrid->mesh, face->cell, face->side, &fan);
  const FvpVector area = fvp_fan_triangle(&fan, face->part, corners);
  const FvpVector a = fvp_subtract(corners[1], corners[0]);
  const FvpVector b = fvp_subtract(corners[2], corners[0]);
  for (FvpNode *node = rule->rule.nodes; node < rule->rule.nodes + rule->rule.n_nodes; node++)
    *node = (FvpNode){fvp_step(fvp_step(corners[0], node->point.x, a), node->point.y, b),
                      2 * node->weight * fvp_norm(area), fvp_scale(2 * node->weight, area)};
  return 0;
}

static PetscErrorCode integrate_part(const FvpHybrid *hybrid, const FvpHybridFace *face,
                                     FvpIntegration *integration) {
  const FvpJoints *joints = hybrid->base.problem->joints;
  const int degree = rule_degree(hybrid);

  if (face->part == FVP_PIECE)
    return fvp_joints_integrate_end(joints, face->end, degree, integration);
  if (face->part == FVP_REST)
    return fvp_joints_integrate_rest(joints, face->across - hybrid->mesh->n_cells, degree,
                                     integration);
  return fvp_integration_side(hybrid->mesh, face->cell, face->side, degree, integration);
}

/* Turns the areas out of cell c, from the face's first cell. */
static void turn_out(const FvpHybridFace *face, PetscInt c, FvpQuadrature *rule) {
  for (PetscInt q = 0; c != face->cell && q < rule->n_nodes; q++)
    rule->nodes[q].area = fvp_scale(-1, rule->nodes[q].area);
}

/* The nodes without the measure, with areas out of cell c. */
static PetscErrorCode start_face(const FvpHybrid *hybrid, PetscInt f, PetscInt c,
                                 FvpFaceRule *rule) {
  const FvpHybridFace *face = &hybrid->faces.list[f];

  if (face->part < 0) {
    PetscCall(integrate_part(hybrid, face, &rule->integration));
    PetscCall(start_basis(hybrid, rule));
  } else {
    PetscCall(start_triangle(hybrid, face, rule));
  }
  turn_out(face, c, &rule->rule);
  return 0;
}

static void weigh(const FvpProblem *problem, PetscBool on_axis, FvpQuadrature *rule) {
  if (!problem->axisymmetric) return;
  for (FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    const PetscReal measure = on_axis ? 0 : fvp_problem_measure(problem, node->point);
    *node = (FvpNode){node->point, measure * node->weight, fvp_scale(measure, node->area)};
  }
}

PetscErrorCode fvp_hybrid_face_rule(const FvpHybrid *hybrid, PetscInt f, PetscInt c,
                                    FvpFaceRule *rule) {
  const FvpProblem *problem = hybrid->base.problem;
  const PetscInt b = hybrid->faces.list[f].across - hybrid->mesh->n_cells;
  const PetscBool on_axis = b >= 0 && fvp_hybrid_is_on_axis(problem, b);
  PetscBool ready = PETSC_FALSE;

  PetscCall(fvp_ready_rule(hybrid, f, rule, &ready));
  if (ready) {
    turn_out(hybrid->faces.list + f, c, &rule->rule);
    return 0;
  }
  PetscCall(start_face(hybrid, f, c, rule));
  if (!on_axis) weigh(problem, PETSC_FALSE, &rule->rule);
  finish_basis(hybrid, rule);
  rule->is_bent = hybrid->faces.list[f].part < 0 && rule->integration.form != FVP_SIDE_PLANE;
  if (rule->is_bent && hybrid->degree > 0) slant_duals(hybrid->faces.size, rule);
  if (!on_axis) return 0;
  weigh(problem, PETSC_TRUE, &rule->rule);
  rule->measure = 0;
  return 0;
}

void fvp_face_rule_project(const FvpFaceRule *rule, PetscInt size, const PetscReal *values,
                           PetscReal *coefficients) {
  const PetscInt n = rule->rule.n_nodes;

  for (PetscInt j = 0; j < size; j++) {
    PetscReal sum = 0;
    for (PetscInt q = 0; q < n; q++) sum += rule->duals[j * n + q] * (values[q] - values[0]);
    coefficients[j] = j ? sum : values[0] + sum;
  }
}

void fvp_face_rule_clear(FvpFaceRule *rule) {
  fvp_quadrature_clear(&rule->rule);
  fvp_integration_clear(&rule->integration);
  free(rule->room);
  *rule = (FvpFaceRule){0};
}

/* Adds the cone from the centroid of cell c over face f. */
static PetscErrorCode add_cone(const FvpHybrid *hybrid, PetscInt c, PetscInt f, FvpCellRule *rule) {
  const FvpQuadrature *base = &rule->face.rule, *ray = &rule->face.integration.rule;
  const FvpVector apex = hybrid->mesh->centroids[c];
  FvpQuadrature *cell = &rule->rule;

  PetscCall(start_face(hybrid, f, c, &rule->face));
  PetscCall(fvp_integration_reference(FVP_ELEMENT_SEGMENT, rule_degree(hybrid) + 2,
                                      &rule->face.integration));
  FVP_RESERVE(cell->n_nodes + base->n_nodes * ray->n_nodes, &cell->capacity, &cell->nodes);
  for (const FvpNode *foot = base->nodes; foot < base->nodes + base->n_nodes; foot++) {
    const FvpVector way = fvp_subtract(foot->point, apex);
    for (PetscInt i = 0; i < ray->n_nodes; i++) {
      const PetscReal t = ray->nodes[i].point.x;
      cell->nodes[cell->n_nodes++] =
          (FvpNode){fvp_step(apex, t, way),
                    ray->nodes[i].weight * t * t * fvp_dot(way, foot->area),
                    {0, 0, 0}};
    }
  }
  return 0;
}

/* A warped side's triangles are not quite the mesh's own surface, so their cell takes cones. */
PetscErrorCode fvp_hybrid_cell_rule(const FvpHybrid *hybrid, PetscInt c, FvpCellRule *rule) {
  const FvpHybridFaces *faces = &hybrid->faces;
  PetscBool has_fan = PETSC_FALSE;

  for (PetscInt i = faces->start[c]; i < faces->start[c + 1]; i++)
    if (faces->list[faces->of_cell[i]].part >= 0) has_fan = PETSC_TRUE;
  rule->rule.n_nodes = 0;
  for (PetscInt i = faces->start[c]; has_fan && i < faces->start[c + 1]; i++)
    PetscCall(add_cone(hybrid, c, faces->of_cell[i], rule));
  if (!has_fan) {
    PetscCall(fvp_integration_cell(hybrid->mesh, c, rule_degree(hybrid), &rule->face.integration));
    PetscCall(copy_nodes(&rule->face.integration.rule, &rule->rule));
  }
  weigh(hybrid->base.problem, PETSC_FALSE, &rule->rule);
  FVP_RESERVE(rule->rule.n_nodes, &rule->capacity, &rule->values);
  return 0;
}

void fvp_cell_rule_clear(FvpCellRule *rule) {
  fvp_quadrature_clear(&rule->rule);
  fvp_face_rule_clear(&rule->face);
  free(rule->values);
  *rule = (FvpCellRule){0};
}

PetscBool fvp_hybrid_face_corners(const FvpHybrid *hybrid, PetscInt f, PetscInt corners[3]) {
  const FvpHybridFace *face = &hybrid->faces.list[f];
  FvpFan fan;

  if (face->part != FVP_WHOLE_SIDE) return PETSC_FALSE;
  fvp_fan_start(hybrid->mesh, face->cell, face->side, &fan);
  if (fan.side.n_vertices != hybrid->mesh->dim) return PETSC_FALSE;
  for (PetscInt i = 0; i < fan.side.n_vertices; i++) corners[i] = fvp_fan_vertex(&fan, i);
  return PETSC_TRUE;
}

/* On an edge the basis starts with 1 and sqrt 3 (2 x - 1); on a triangle with 1, sqrt 2 (3 x - 1)
 * and sqrt 6 (x + 2 y - 1). */
void fvp_hybrid_corner_hats(const FvpHybrid *hybrid, PetscReal hats[3][FVP_MOST_FACE_TERMS]) {
  const PetscReal a = 1 / sqrt(12), b = 1 / sqrt(72), c = 1 / sqrt(24), third = 1.0 / 3;
  const PetscReal edge[3][3] = {{0.5, -a}, {0.5, a}};
  const PetscReal triangle[3][3] = {{third, -b, -c}, {third, 2 * b, 0}, {third, -b, c}};

  for (int i = 0; i < 3; i++)
    for (int j = 0; j < FVP_MOST_FACE_TERMS; j++)
      hats[i][j] = j >= PetscMin(hybrid->faces.size, 3) ? 0
                   : hybrid->mesh->dim == 2             ? edge[i][j]
                                                        : triangle[i][j];
}
