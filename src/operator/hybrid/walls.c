/* The conditions of the faces on the boundary, and the laws of those on joints. */
#include "operator/hybrid/steps.h"

/* Where a resistance falls to zero within a face, it is kept at this times its value in the middle.
 */
static const PetscReal least_resistance = 1e-8;

/* Adds weight times the basis at node q to `moments`. */
static void add_moments(const FvpFaceRule *rule, PetscInt size, PetscInt q, PetscReal weight,
                        PetscReal *moments) {
  for (PetscInt j = 0; j < size; j++)
    moments[j] += weight * rule->basis[j * rule->rule.n_nodes + q];
}

/* The conductance per unit area at a point of a face: h, or 1 / R. */
static PetscErrorCode conductance(const FvpProblem *problem, const FvpHybridFace *face, FvpVector x,
                                  PetscReal *h) {
  FvpInterfaceData here, middle;
  FvpCondition condition;

  if (face->end < 0) {
    PetscCall(fvp_problem_condition(problem, face->across - problem->mesh->n_cells, x, &condition));
    *h = condition.h;
    return 0;
  }
  const FvpEnd *end = &problem->joints->ends[face->end];
  PetscCall(fvp_problem_interface(problem, end->joint, x, &here));
  PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &middle));
  *h = 1 / fmax(here.resistance, least_resistance * middle.resistance);
  return 0;
}

static PetscErrorCode integrate_film(const FvpHybrid *hybrid, const FvpFaceRule *rule,
                                     const FvpHybridFace *face, PetscReal *film) {
  const PetscInt size = hybrid->faces.size, n_nodes = rule->rule.n_nodes;
  PetscReal h = 0;

  for (PetscInt q = 0; rule->measure > 0 && q < n_nodes; q++) {
    const FvpNode *node = &rule->rule.nodes[q];
    PetscCall(conductance(hybrid->base.problem, face, node->point, &h));
    for (PetscInt i = 0; h > 0 && i < size; i++)
      add_moments(rule, size, q, node->weight * h * rule->basis[i * n_nodes + q], film + i * size);
  }
  return 0;
}

static PetscErrorCode find_walls(FvpHybrid *hybrid) {
  const FvpHybridFaces *faces = &hybrid->faces;
  size_t capacity = 0;

  for (PetscInt f = 0; f < faces->n_faces; f++) {
    const PetscInt b = faces->list[f].across - hybrid->mesh->n_cells;
    if (b < 0 || fvp_hybrid_is_image(faces, f)) continue;
    FVP_RESERVE(hybrid->n_walls + 1, &capacity, &hybrid->walls);
    hybrid->walls[hybrid->n_walls++] = (FvpHybridWall){f, b, 1, 1, 1};
  }
  return 0;
}

static PetscErrorCode measure_side(const FvpHybrid *hybrid, const FvpHybridFace *face,
                                   FvpIntegration *integration, PetscReal *area) {
  PetscCall(fvp_integration_side(hybrid->mesh, face->cell, face->side, 2 * (int)hybrid->degree + 2,
                                 integration));
  *area = 0;
  for (PetscInt q = 0; q < integration->rule.n_nodes; q++)
    *area += integration->rule.nodes[q].weight;
  return 0;
}

/* Turns the walls' measures, which are in `share`, into their shares. */
static PetscErrorCode share_sides(FvpHybrid *hybrid, FvpIntegration *integration) {
  FVP_SCOPED PetscReal *measures = NULL;
  const FvpJoints *joints = hybrid->base.problem->joints;
  const PetscInt block = hybrid->faces.size * hybrid->faces.size;

  FVP_CALLOC(hybrid->mesh->n_owned_boundary, &measures);
  for (PetscInt w = 0; w < hybrid->n_walls; w++)
    measures[hybrid->walls[w].boundary] += hybrid->walls[w].share;
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    FvpHybridWall *wall = &hybrid->walls[w];
    const FvpHybridFace *face = &hybrid->faces.list[wall->face];
    wall->share = fvp_joints_open(joints, wall->boundary) > 0 && face->part < 0
                      ? 1
                      : wall->share / measures[wall->boundary];
    if (face->part < 0) continue;
    wall->end_share = wall->share;
    PetscCall(measure_side(hybrid, face, integration, &wall->stretch));
    wall->stretch /= measures[wall->boundary];
    fvp_dense_scale(block, wall->stretch, hybrid->films + (size_t)w * block);
  }
  return 0;
}

PetscErrorCode fvp_hybrid_list_walls(FvpHybrid *hybrid) {
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule rule = {0};
  const FvpHybridFaces *faces = &hybrid->faces;
  const size_t block = faces->size * faces->size;

  PetscCall(find_walls(hybrid));
  FVP_CALLOC(hybrid->n_walls * block, &hybrid->films);
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    FvpHybridWall *wall = &hybrid->walls[w];
    const FvpHybridFace *face = &faces->list[wall->face];
    PetscCall(fvp_hybrid_face_rule(hybrid, wall->face, face->cell, &rule));
    if (rule.measure > 0) wall->share = rule.measure;
    if (face->end < 0 ? wall->face < faces->n_free : face->image >= 0)
      PetscCall(integrate_film(hybrid, &rule, face, hybrid->films + w * block));
  }
  return share_sides(hybrid, &rule.integration);
}

/* The first side of a joint takes its data. A surface source lies in the middle of a resistance. */
static PetscErrorCode load_end(const FvpHybrid *hybrid, const FvpTerms *terms, PetscInt w,
                               FvpCellRule *work, FvpHybridLoad *load) {
  const FvpHybridWall *wall = &hybrid->walls[w];
  const FvpHybridFace *face = &hybrid->faces.list[wall->face];
  const FvpEnd *end = &terms->problem->joints->ends[face->end];
  const FvpFaceRule *rule = &work->face;
  const PetscInt size = hybrid->faces.size, far = face->image < 0 ? wall->face : face->image;
  PetscReal *source = load->inflows + w * size;
  FvpInterfaceData data;

  const PetscBool unit = terms->unit_jump == 1 + end->joint;
  if (end->side == 1 || (terms->interface_data == 0 && !unit)) return 0;
  PetscCall(fvp_hybrid_face_rule(hybrid, wall->face, face->cell, &work->face));
  FVP_RESERVE(rule->rule.n_nodes, &work->capacity, &work->values);
  for (PetscInt q = 0; q < rule->rule.n_nodes; q++) {
    const FvpNode *node = &rule->rule.nodes[q];
    PetscCall(fvp_problem_interface(terms->problem, end->joint, node->point, &data));
    work->values[q] = terms->interface_data * data.jump + unit;
    add_moments(rule, size, q, wall->stretch * node->weight * terms->interface_data * data.flux,
                source);
  }
  fvp_face_rule_project(rule, size, work->values, load->jumps + far * size);
  fvp_dense_step(size, load->rows + wall->face * size, 0.5, source);
  fvp_dense_step(size, load->rows + far * size, 0.5, source);
  return 0;
}

/* The second side exceeds the first by the jump. A ghost on the second side gets it from its owner;
 * one on the first side, or an image, has it already, and falls short by it. */
PetscErrorCode fvp_hybrid_send_jumps(const FvpHybrid *hybrid, FvpHybridLoad *load) {
  FVP_SCOPED PetscReal *own = NULL;
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt n = (faces->n_free - faces->n_owned) * faces->size;
  PetscReal *ghosts = load->jumps + faces->n_owned * faces->size;

  FVP_ALLOC(n, &own);
  PetscCall(PetscArraycpy(own, ghosts, n));
  PetscCall(fvp_hybrid_update_ghosts(faces, load->jumps));
  fvp_dense_step(n, ghosts, -1, own);
  return 0;
}

static PetscErrorCode load_wall(const FvpHybrid *hybrid, const FvpTerms *terms, PetscInt w,
                                FvpCellRule *work, FvpHybridLoad *load) {
  const FvpHybridFaces *faces = &hybrid->faces;
  const FvpHybridWall *wall = &hybrid->walls[w];
  const FvpFaceRule *rule = &work->face;
  const PetscInt size = faces->size, fixed = wall->face - faces->n_free;
  FvpCondition condition;

  PetscCall(fvp_hybrid_face_rule(hybrid, wall->face, faces->list[wall->face].cell, &work->face));
  if (rule->measure == 0) return 0;
  FVP_RESERVE(rule->rule.n_nodes, &work->capacity, &work->values);
  for (PetscInt q = 0; q < rule->rule.n_nodes; q++) {
    const FvpNode *node = &rule->rule.nodes[q];
    PetscCall(terms->condition(terms, wall->boundary, node->point, &condition));
    work->values[q] = condition.value;
    if (fixed >= 0) continue;
    const PetscReal inflow = condition.flux + condition.h * (condition.value - work->values[0]);
    add_moments(rule, size, q, wall->stretch * node->weight * inflow, load->inflows + w * size);
  }
  load->ambients[w] = work->values[0];
  if (fixed >= 0) fvp_face_rule_project(rule, size, work->values, load->fixed + fixed * size);
  return 0;
}

PetscErrorCode fvp_hybrid_load_walls(const FvpHybrid *hybrid, const FvpTerms *terms,
                                     FvpHybridLoad *load) {
  FVP_OWNED(fvp_cell_rule_clear) FvpCellRule work = {0};
  const FvpHybridFaces *faces = &hybrid->faces;

  FVP_CALLOC((size_t)(faces->n_faces - faces->n_free) * faces->size, &load->fixed);
  FVP_CALLOC((size_t)hybrid->n_walls * faces->size, &load->inflows);
  FVP_CALLOC(hybrid->n_walls, &load->ambients);
  if (terms->problem->joints) FVP_CALLOC((size_t)faces->n_faces * faces->size, &load->jumps);
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    const PetscBool joined = faces->list[hybrid->walls[w].face].end >= 0;
    PetscCall((joined ? load_end : load_wall)(hybrid, terms, w, &work, load));
  }
  return 0;
}
