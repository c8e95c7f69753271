/* The conditions of the faces on the boundary. */
#include "operator/hybrid/steps.h"

/* Adds weight times the basis at node q to `moments`. */
static void add_moments(const FvpFaceRule *rule, PetscInt size, PetscInt q, PetscReal weight,
                        PetscReal *moments) {
  for (PetscInt j = 0; j < size; j++)
    moments[j] += weight * rule->basis[j * rule->rule.n_nodes + q];
}

static PetscErrorCode integrate_film(const FvpHybrid *hybrid, const FvpFaceRule *rule, PetscInt b,
                                     PetscReal *film) {
  const PetscInt size = hybrid->faces.size, n_nodes = rule->rule.n_nodes;
  FvpCondition condition;

  for (PetscInt q = 0; rule->measure > 0 && q < n_nodes; q++) {
    const FvpNode *node = &rule->rule.nodes[q];
    PetscCall(fvp_problem_condition(hybrid->base.problem, b, node->point, &condition));
    for (PetscInt i = 0; condition.h > 0 && i < size; i++)
      add_moments(rule, size, q, node->weight * condition.h * rule->basis[i * n_nodes + q],
                  film + i * size);
  }
  return 0;
}

static PetscErrorCode find_walls(FvpHybrid *hybrid) {
  const FvpHybridFaces *faces = &hybrid->faces;
  size_t capacity = 0;

  for (PetscInt f = 0; f < faces->n_faces; f++) {
    const PetscInt b = faces->list[f].across - hybrid->mesh->n_cells;
    if (b < 0) continue;
    FVP_RESERVE(hybrid->n_walls + 1, &capacity, &hybrid->walls);
    hybrid->walls[hybrid->n_walls++] = (FvpHybridWall){f, b, 1, 1};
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

PetscErrorCode fvp_hybrid_list_walls(FvpHybrid *hybrid) {
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule rule = {0};
  FVP_SCOPED PetscReal *measures = NULL;
  const FvpHybridFaces *faces = &hybrid->faces;
  const size_t block = faces->size * faces->size;

  PetscCall(find_walls(hybrid));
  FVP_CALLOC(hybrid->n_walls * block, &hybrid->films);
  FVP_CALLOC(hybrid->mesh->n_owned_boundary, &measures);
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    FvpHybridWall *wall = &hybrid->walls[w];
    PetscCall(fvp_hybrid_face_rule(hybrid, wall->face, faces->list[wall->face].cell, &rule));
    if (rule.measure > 0) wall->share = rule.measure;
    measures[wall->boundary] += wall->share;
    if (wall->face < faces->n_free)
      PetscCall(integrate_film(hybrid, &rule, wall->boundary, hybrid->films + w * block));
  }
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    FvpHybridWall *wall = &hybrid->walls[w];
    wall->share /= measures[wall->boundary];
    if (faces->list[wall->face].part < 0) continue;
    PetscCall(measure_side(hybrid, &faces->list[wall->face], &rule.integration, &wall->stretch));
    wall->stretch /= measures[wall->boundary];
    fvp_dense_scale((PetscInt)block, wall->stretch, hybrid->films + w * block);
  }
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
  for (PetscInt w = 0; w < hybrid->n_walls; w++)
    PetscCall(load_wall(hybrid, terms, w, &work, load));
  return 0;
}
