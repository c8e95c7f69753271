/* The solution between centroids: each cell's reconstruction. */
#include "gradient/polynomial.h"
#include "operator/cell/joints/joints.h"

/* The operator keeps no terms beyond the gradient, so a cell with more is reconstructed again when
 * it is sampled. */
typedef struct {
  FvpPhi base;
  PetscReal *slots; /* the field in all slots; NULL if the reconstruction is linear */
  FvpPatch *patch;
  PetscReal terms[FVP_MOST_COLUMNS]; /* of the patch's cell */
} Phi;

static PetscErrorCode move_to(Phi *field, PetscInt c) {
  const FvpCellOperator *discrete = fvp_cell_operator(field->base.discrete);

  if (field->patch && field->patch->cell == c) return 0;
  if (!field->patch)
    PetscCall(fvp_patch_create(discrete->base.problem, discrete->walls, &discrete->choice,
                               &field->patch));
  PetscCall(fvp_patch_build(field->patch, c));
  const FvpPatch *patch = field->patch;
  for (PetscInt t = 0; t < patch->n_terms; t++) {
    field->terms[t] = t < discrete->mesh->dim ? fvp_component(field->base.gradient[c], t) : 0;
    for (PetscInt j = 0; j < patch->n_slots && t >= discrete->mesh->dim; j++)
      field->terms[t] += patch->weights[t * patch->n_slots + j] *
                         (field->slots[patch->slots[j]] - field->slots[c]);
  }
  return 0;
}

/* value * (phi - phi(P)) + slope . grad phi,  at r from the centroid of the patch's cell. */
static PetscReal evaluate(const Phi *field, FvpVector r, PetscReal value, FvpVector slope) {
  PetscReal basis[FVP_MOST_COLUMNS] = {0};

  fvp_polynomial_add(field->patch, r, value, slope, basis);
  return fvp_dense_dot(field->patch->n_terms, basis, field->terms);
}

PetscErrorCode fvp_cell_sample(FvpPhi *base, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                               const FvpNode *nodes, PetscReal *values, FvpVector *gradients) {
  Phi *field = (Phi *)base;
  const FvpCellOperator *discrete = fvp_cell_operator(base->discrete);
  const PetscBool linear = !field->slots || (kind == FVP_PHI_UNKNOWN && discrete->order == 2);

  if (!linear) PetscCall(move_to(field, c));
  for (PetscInt i = 0; i < n_nodes; i++) {
    const FvpVector r = fvp_subtract(nodes[i].point, discrete->mesh->centroids[c]);
    values[i] = base->phi[c] +
                (linear ? fvp_dot(base->gradient[c], r) : evaluate(field, r, 1, (FvpVector){0}));
    if (!gradients) continue;
    gradients[i] = linear ? base->gradient[c]
                          : (FvpVector){evaluate(field, r, 0, (FvpVector){1, 0, 0}),
                                        evaluate(field, r, 0, (FvpVector){0, 1, 0}),
                                        evaluate(field, r, 0, (FvpVector){0, 0, 1})};
  }
  return 0;
}

static PetscErrorCode add_part(const FvpCellLoad *load, FvpState state, FvpCellPart part,
                               Phi *field) {
  const FvpCellOperator *discrete = fvp_cell_operator(load->base.discrete);
  const FvpMesh *mesh = discrete->mesh;
  const FvpCellWork *work = discrete->work;
  FvpVector *gradient = field->base.gradient;

  PetscCall(fvp_cell_take(load, state, part));
  fvp_dense_step(mesh->n_owned, field->base.phi, 1, work->field);
  if (field->slots) fvp_dense_step(fvp_mesh_n_slots(mesh), field->slots, 1, work->field);
  if (work->gradient) {
    PetscCall(fvp_stencil_apply(&discrete->stencil, work->field, work->gradient));
    for (PetscInt c = 0; c < mesh->n_owned; c++)
      gradient[c] = fvp_add(gradient[c], fvp_stencil_vector(mesh->dim, work->gradient, c));
  }
  if (!discrete->joints) return 0;
  PetscCall(fvp_cell_joints_pass(discrete, part == FVP_CELL_HIGH ? load : NULL));
  fvp_cell_joints_add_phi(discrete->joints, &field->base);
  return 0;
}

/* At second order a face's value is the one that its flux implies, so a convective boundary's
 * inflow is exactly h times its area times (ambient - mean). With phi' the value at P', that is
 * phi' + fixity (value - phi') + rise. */
static PetscReal implied_value(const FvpCellLoad *load, const FvpPhi *field, PetscInt b) {
  const FvpCellOperator *discrete = fvp_cell_operator(field->discrete);
  const FvpWall *wall = discrete->walls + b;
  const PetscInt c = discrete->mesh->boundary[b].cell;
  const PetscReal shifted = field->phi[c] + fvp_dot(field->gradient[c], wall->shift);

  if (wall->freedom == 0) return load->walls[b].value;
  return shifted + wall->fixity * (load->walls[b].value - shifted) + load->walls[b].rise;
}

static PetscErrorCode integrate_wall(const FvpTerms *terms, FvpPhi *field, PetscInt b,
                                     FvpQuadrature *rule) {
  const FvpCellOperator *discrete = fvp_cell_operator(field->discrete);
  const FvpBoundaryFace *at = discrete->mesh->boundary + b;
  const PetscBool on_axis = fvp_problem_measure(terms->problem, at->face.centroid) == 0;
  PetscReal sum = 0, area = 0;

  PetscCall(fvp_quadrature_side(discrete->mesh, at->cell, at->side, discrete->order, rule));
  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    const PetscReal weight =
        node->weight * (on_axis ? 1 : fvp_problem_measure(terms->problem, node->point));
    FvpCondition condition;
    if (discrete->walls[b].freedom == 0)
      PetscCall(terms->condition(terms, b, node->point, &condition));
    else
      PetscCall(fvp_cell_sample(field, FVP_PHI_BEST, at->cell, 1, node, &condition.value, NULL));
    sum += weight * condition.value;
    area += weight;
  }
  field->wall_means[b] = sum / area;
  return 0;
}

static PetscErrorCode average_walls(const FvpTerms *terms, const FvpCellLoad *load, FvpPhi *field) {
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature rule = {0};
  const FvpCellOperator *discrete = fvp_cell_operator(field->discrete);

  for (PetscInt b = 0; b < discrete->mesh->n_owned_boundary; b++) {
    if (discrete->order == 2)
      field->wall_means[b] += implied_value(load, field, b);
    else
      PetscCall(integrate_wall(terms, field, b, &rule));
  }
  return 0;
}

PetscErrorCode fvp_cell_create_phi(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                                   FvpPhi **field) {
  FVP_OWNED(fvp_phi_destroy) FvpPhi *made = NULL;
  const FvpCellOperator *discrete = fvp_cell_operator(load->discrete);
  const FvpCellLoad *data = (const FvpCellLoad *)load;
  const FvpMesh *mesh = discrete->mesh;
  Phi *own;

  FVP_CALLOC(1, &own);
  made = &own->base;
  made->discrete = load->discrete;
  FVP_CALLOC(mesh->n_owned, &made->phi);
  FVP_CALLOC(mesh->n_owned, &made->gradient);
  FVP_CALLOC(mesh->n_owned_boundary, &made->wall_means);
  if (discrete->joints) {
    FVP_CALLOC(discrete->joints->geometry->n_ends, &made->end_flows);
    FVP_CALLOC(discrete->joints->geometry->n_ends, &made->end_means);
  }
  if (discrete->polynomial) FVP_CALLOC(fvp_mesh_n_slots(mesh), &own->slots);
  if (!discrete->work->gradient) PetscCall(fvp_cell_find_gradients(data, state, made->gradient));
  PetscCall(add_part(data, state, FVP_CELL_HIGH, own));
  if (state.low) PetscCall(add_part(data, state, FVP_CELL_LOW, own));
  FVP_TOGETHER(mesh->comm, average_walls(terms, data, made));
  *field = FVP_TAKE(&made);
  return 0;
}

void fvp_cell_destroy_phi(FvpPhi *field) {
  Phi *own = (Phi *)field;

  free(field->phi);
  free(field->gradient);
  free(field->wall_means);
  free(field->end_flows);
  free(field->end_means);
  free(own->slots);
  fvp_patch_destroy(&own->patch);
  free(own);
}
