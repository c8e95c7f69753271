#include "results/bands/shift.h"

#include "mesh/curved/integration.h"

enum { DEGREE = 2 };

typedef struct {
  FvpIntegration integration;
  PetscReal *values; /* [2][n_nodes] the solution, then the source */
  FvpVector *gradients;
  size_t capacities[2];
} Work;

static void clear_work(Work *work) {
  fvp_integration_clear(&work->integration);
  free(work->values);
  free(work->gradients);
}

static PetscErrorCode trace_face(const FvpSurfaceFace *face, const FvpTerms *terms, FvpPhi *field,
                                 Work *work, FvpTrace *trace) {
  const FvpMesh *mesh = terms->problem->mesh;
  const FvpQuadrature *rule = &work->integration.rule;
  const PetscInt b = mesh->across[mesh->side_start[face->cell] + face->side] - mesh->n_cells;
  PetscReal area = 0;

  PetscCall(fvp_integration_side(mesh, face->cell, face->side, DEGREE, &work->integration));
  FVP_RESERVE(2 * rule->n_nodes, &work->capacities[0], &work->values);
  FVP_RESERVE(rule->n_nodes, &work->capacities[1], &work->gradients);
  PetscReal *sources = work->values + rule->n_nodes;
  PetscCall(fvp_phi_sample(field, FVP_PHI_BEST, face->cell, rule->n_nodes, rule->nodes,
                           work->values, work->gradients));
  PetscCall(terms->density(terms, face->cell, rule, sources, NULL));
  *trace = (FvpTrace){0};
  for (PetscInt q = 0; q < rule->n_nodes; q++) {
    const FvpNode *node = rule->nodes + q;
    const PetscReal weight = fabs(node->weight) * fvp_problem_measure(terms->problem, node->point);
    const FvpTensor k = fvp_problem_conductivity(terms->problem, face->cell, node->point);
    const FvpVector flux = fvp_tensor_apply(&k, work->gradients[q]);
    FvpCondition condition = {INFINITY, 0, 0};
    if (b >= 0) PetscCall(terms->condition(terms, b, node->point, &condition));
    const PetscReal drop = condition.value - work->values[q];
    area += weight;
    trace->slope += weight * fvp_dot(flux, work->gradients[q]);
    trace->source += weight * fabs(sources[q]);
    trace->mean += weight * work->values[q];
    if (isinf(condition.h)) continue;
    trace->inflow += weight * fabs(condition.flux + condition.h * drop);
    trace->drop += weight * fabs(drop);
  }
  trace->slope = sqrt(trace->slope);
  if (area > 0) trace->mean /= area;
  if (area > 0) trace->drop /= area;
  return 0;
}

PetscErrorCode fvp_shift_trace(const FvpSurface *surface, const FvpTerms *terms, FvpPhi *field,
                               FvpTrace *traces) {
  FVP_OWNED(clear_work) Work work = {0};

  for (PetscInt f = 0; f < surface->n_faces; f++)
    PetscCall(trace_face(surface->faces + f, terms, field, &work, traces + f));
  return 0;
}

PetscReal fvp_shift_effect(const FvpSurfaceFace *face, const FvpTrace *u, const FvpTrace *z,
                           PetscReal goal) {
  return face->gap * (u->slope * z->slope + u->source * fabs(z->mean) +
                      z->source * fabs(u->mean - goal) + face->curvature * u->inflow * z->drop);
}
