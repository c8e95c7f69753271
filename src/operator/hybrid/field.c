/* The cells' polynomials of a state, and the state of a function. Each cell works with its faces'
 * differences from the level of its first face, so a gradient is as good in a conductor as in an
 * insulator. */
#include "operator/hybrid/nodes.h"
#include "operator/hybrid/steps.h"

void fvp_hybrid_destroy_phi(FvpPhi *field) {
  FvpHybridPhi *old = (FvpHybridPhi *)field;

  free(old->base.phi);
  free(old->base.means);
  free(old->base.gradient);
  free(old->base.wall_means);
  free(old->base.end_flows);
  free(old->base.end_means);
  free(old->faces);
  free(old->taus);
  free(old->misfits);
  free(old->levels);
  free(old->unknown);
  free(old->best);
  free(old);
}

static void release_phi(FvpHybridPhi **field) {
  if (*field) fvp_hybrid_destroy_phi(&(*field)->base);
}

/* Gives one lane of the faces' differences, and returns the level. */
static PetscReal gather_faces(const FvpHybridFaces *faces, const FvpBatch *batch, FvpState x,
                              int lane, FvpLanes *differences) {
  const int size = batch->size;
  const PetscInt base = faces->of_cell[batch->entries[0][lane]] * size;

  for (PetscInt a = 0; a < batch->n_faces && batch->entries[a][lane] >= 0; a++) {
    const PetscInt first = faces->of_cell[batch->entries[a][lane]] * size;
    differences[a * size][lane] = (x.high[first] - x.high[base]) + (x.low[first] - x.low[base]);
    for (int j = 1; j < size; j++)
      differences[a * size + j][lane] = x.high[first + j] + x.low[first + j];
  }
  return x.high[base] + x.low[base];
}

static void store_cell(const FvpHybrid *hybrid, const FvpBatch *batch, const FvpRecovered *cells,
                       int lane, FvpHybridPhi *field) {
  const PetscInt c = batch->first + lane, n = batch->n_terms;
  PetscReal *best = field->best + (size_t)c * n, *unknown = field->unknown + (size_t)c * n;

  for (int t = 0; t < n; t++) {
    best[t] = cells->best[t][lane];
    unknown[t] = cells->unknown[t][lane];
  }
  const FvpVector slope = {best[1], best[2], hybrid->mesh->dim == 3 ? best[3] : 0};
  field->base.gradient[c] = fvp_matrix_apply_transposed(&hybrid->frames[c].axes, slope);
  field->base.phi[c] = field->levels[c] + best[0];
  field->base.means[c] = field->levels[c] + cells->mean[lane];
  field->misfits[c] = cells->misfit[lane];
  for (PetscInt a = 0; a < batch->n_faces && batch->entries[a][lane] >= 0; a++)
    field->taus[batch->entries[a][lane]] = batch->taus[a][lane];
}

static PetscErrorCode recover_batch(const FvpHybrid *hybrid, const FvpHybridLoad *load,
                                    const FvpBatch *batch, FvpState x, FvpLocalWork *work,
                                    FvpHybridPhi *field) {
  FvpLanes sources[FVP_MOST_CELL_TERMS], levels, *room = work->room;
  FvpRecovered cells;

  memset(room, 0, batch->n_faces * batch->size * sizeof *room);
  for (int lane = 0; lane < FVP_LANES; lane++) {
    levels[lane] = gather_faces(&hybrid->faces, batch, x, lane, room);
    field->levels[fvp_batch_cell(batch, lane)] = levels[lane];
  }
  fvp_hybrid_gather_sources(load, batch, sources);
  for (int t = 0; batch->mass && t < batch->n_terms; t++)
    sources[t] -= levels * batch->mass[fvp_packed(t, 0)];
  fvp_batch_recover(batch, sources, room, &cells);
  PetscCall(fvp_batch_filter(hybrid, batch, room, &work->cell, &cells));
  for (int lane = 0; lane < batch->n_cells; lane++) store_cell(hybrid, batch, &cells, lane, field);
  return 0;
}

static PetscErrorCode allocate(const FvpHybrid *hybrid, FvpHybridPhi *field) {
  const size_t n_owned = hybrid->mesh->n_owned;
  const FvpJoints *joints = hybrid->base.problem->joints;

  FVP_ALLOC(n_owned, &field->base.phi);
  FVP_ALLOC(n_owned, &field->base.means);
  FVP_ALLOC(n_owned, &field->base.gradient);
  FVP_CALLOC(hybrid->mesh->n_owned_boundary, &field->base.wall_means);
  FVP_ALLOC((size_t)hybrid->faces.n_faces * hybrid->faces.size, &field->faces);
  FVP_ALLOC(hybrid->faces.start[n_owned], &field->taus);
  FVP_ALLOC(n_owned, &field->misfits);
  FVP_ALLOC(n_owned, &field->levels);
  FVP_ALLOC(n_owned * hybrid->n_terms, &field->unknown);
  FVP_ALLOC(n_owned * hybrid->n_terms, &field->best);
  if (!joints) return 0;
  FVP_CALLOC(joints->n_ends, &field->base.end_flows);
  FVP_CALLOC(joints->n_ends, &field->base.end_means);
  return 0;
}

/* A face that is partly joined has the mean of its rest. */
static void average_walls(const FvpHybrid *hybrid, FvpHybridPhi *field) {
  const FvpJoints *joints = hybrid->base.problem->joints;

  for (const FvpHybridWall *wall = hybrid->walls; wall < hybrid->walls + hybrid->n_walls; wall++) {
    const PetscReal mean = field->faces[wall->face * hybrid->faces.size];
    const PetscInt e = hybrid->faces.list[wall->face].end;
    if (e >= 0) field->base.end_means[e] += wall->end_share * mean;
    if (e < 0 || fvp_joints_open(joints, wall->boundary) == 0)
      field->base.wall_means[wall->boundary] += wall->share * mean;
  }
}

static PetscErrorCode fill(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                           FvpHybridPhi *field) {
  FVP_OWNED(fvp_local_work_clear) FvpLocalWork work = {0};
  const PetscInt size = hybrid->faces.size;
  const FvpBatch *batch;

  PetscCall(allocate(hybrid, field));
  for (PetscInt i = 0; i < hybrid->faces.n_faces * size; i++)
    field->faces[i] = x.high[i] + x.low[i];
  for (PetscInt i = 0; i < fvp_batch_count(hybrid->mesh); i++) {
    PetscCall(fvp_batch_get(hybrid, i, &work, &batch));
    PetscCall(recover_batch(hybrid, load, batch, x, &work, field));
  }
  average_walls(hybrid, field);
  return 0;
}

PetscErrorCode fvp_hybrid_create_phi(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                                     FvpPhi **field) {
  FVP_OWNED(release_phi) FvpHybridPhi *made = NULL;
  const FvpHybrid *hybrid = (const FvpHybrid *)load->discrete;
  const FvpHybridLoad *own = (const FvpHybridLoad *)load;
  FvpState x;

  FVP_CALLOC(1, &made);
  made->base.discrete = load->discrete;
  PetscCall(fvp_hybrid_spread_state(hybrid, own, state, &x));
  FVP_TOGETHER(terms->problem->mesh->comm, fill(hybrid, own, x, made));
  if (terms->problem->joints) PetscCall(fvp_hybrid_end_flows(hybrid, own, x, made->base.end_flows));
  *field = FVP_TAKE(&made);
  return 0;
}

FVP_INLINE void sample_values(const int dim, const int degree, const FvpCellFrame *frame,
                              const PetscReal *terms, PetscReal level, PetscInt n_nodes,
                              const FvpNode *nodes, PetscReal *values) {
  for (PetscInt q = 0; q < n_nodes; q += FVP_LANES) {
    const FvpLaneVector arms = fvp_lanes_arms(frame, nodes + q, n_nodes - q);
    FvpLanes basis[FVP_MOST_CELL_TERMS], sums[2] = {0};
    fvp_lanes_monomials(dim, degree + 1, fvp_lanes_apply(&frame->axes, arms), basis);
#pragma GCC unroll 20
    for (int t = 0; t < fvp_monomials_count(dim, degree + 1); t++)
      sums[t % 2] += terms[t] * basis[t];
    sums[0] = level + (sums[0] + sums[1]);
    for (int l = 0; l < FVP_LANES; l++)
      if (q + l < n_nodes) values[q + l] = sums[0][l];
  }
}

/* `slopes` are the coefficients of the gradient, which is of one degree less. */
FVP_INLINE void sample_gradients(const int dim, const int degree, const FvpCellFrame *frame,
                                 const FvpVector *slopes, PetscInt n_nodes, const FvpNode *nodes,
                                 FvpVector *gradients) {
  for (PetscInt q = 0; q < n_nodes; q += FVP_LANES) {
    const FvpLaneVector arms = fvp_lanes_arms(frame, nodes + q, n_nodes - q);
    FvpLanes basis[FVP_MOST_CELL_TERMS];
    FvpLaneVector sum = {{0}, {0}, {0}};
    fvp_lanes_monomials(dim, degree, fvp_lanes_apply(&frame->axes, arms), basis);
    for (int t = 0; t < fvp_monomials_count(dim, degree); t++)
      sum = (FvpLaneVector){sum.x + slopes[t].x * basis[t], sum.y + slopes[t].y * basis[t],
                            sum.z + slopes[t].z * basis[t]};
    for (int l = 0; l < FVP_LANES; l++)
      if (q + l < n_nodes) gradients[q + l] = (FvpVector){sum.x[l], sum.y[l], sum.z[l]};
  }
}

FVP_WIDE PetscErrorCode fvp_hybrid_sample(FvpPhi *field, FvpPhiKind kind, PetscInt c,
                                          PetscInt n_nodes, const FvpNode *nodes, PetscReal *values,
                                          FvpVector *gradients) {
  const FvpHybrid *hybrid = (const FvpHybrid *)field->discrete;
  const FvpHybridPhi *own = (const FvpHybridPhi *)field;
  const FvpCellFrame *frame = &hybrid->frames[c];
  const int n = (int)hybrid->n_terms;
  const PetscReal *terms = (kind == FVP_PHI_BEST ? own->best : own->unknown) + (size_t)c * n;

  FVP_BY_DEGREE(hybrid, sample_values, frame, terms, own->levels[c], n_nodes, nodes, values);
  if (!gradients) return 0;
  const FvpVector axes[] = {frame->axes.x, frame->axes.y, frame->axes.z};
  FvpVector slopes[FVP_MOST_CELL_TERMS] = {0};
  for (int t = 1; t < n; t++)
    for (int a = 0; a < 3; a++) {
      FvpVector *slope = slopes + hybrid->monomials.lower[t][a];
      *slope = fvp_step(*slope, hybrid->monomials.powers[t][a] * terms[t], axes[a]);
    }
  FVP_BY_DEGREE(hybrid, sample_gradients, frame, slopes, n_nodes, nodes, gradients);
  return 0;
}

static PetscErrorCode project_faces(const FvpHybrid *hybrid, FvpPhiFunction *function,
                                    void *context, PetscReal *unknowns) {
  FVP_OWNED(fvp_cell_rule_clear) FvpCellRule work = {0};
  const FvpHybridFaces *faces = &hybrid->faces;
  const FvpQuadrature *rule = &work.face.rule;

  for (PetscInt f = 0; f < faces->n_owned; f++) {
    const PetscInt c = faces->list[f].cell;
    PetscCall(fvp_hybrid_face_rule(hybrid, f, c, &work.face));
    FVP_RESERVE(rule->n_nodes, &work.capacity, &work.values);
    for (PetscInt q = 0; q < rule->n_nodes; q++)
      PetscCall(function(context, c, rule->nodes[q].point, &work.values[q]));
    fvp_face_rule_project(&work.face, faces->size, work.values, unknowns + f * faces->size);
  }
  return 0;
}

PetscErrorCode fvp_hybrid_project(const FvpOperator *discrete, FvpPhiFunction *function,
                                  void *context, PetscReal *unknowns) {
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;
  return fvp_error_agree(hybrid->mesh->comm, project_faces(hybrid, function, context, unknowns));
}
