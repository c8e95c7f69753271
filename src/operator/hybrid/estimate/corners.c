/* The jumps of r at vertices where materials meet.
 *
 * Two good conductors that touch only at a vertex, or along an edge, share no face, so the scheme
 * passes little between them and the jumps on faces do not show it. The true contact conducts as
 * the geometric mean of the two k (Keller, 1964), so that is the weight of a jump at a vertex. */
#include "operator/hybrid/estimate/steps.h"

/* Below this contrast at a vertex, the faces' jumps tell all. */
static const PetscReal least_contrast = 2;

/* A wall's value outweighs every cell by this much. */
static const PetscReal wall_weight = 1e6;

typedef struct {
  PetscReal *weights, *values; /* [n_hats] the sums of k, and of k r */
  PetscReal *least, *most;     /* [n_hats] k */
  PetscReal *roots;
  FvpNode *nodes; /* one cell's vertices, */
  PetscInt *hats; /* their hats, */
  PetscReal *r;   /* and its values there */
  size_t capacities[3];
} Work;

static void clear_work(Work *work) {
  free(work->weights);
  free(work->roots);
  free(work->nodes);
  free(work->hats);
  free(work->r);
}

static PetscErrorCode list_vertices(const FvpEstimator *estimator, PetscInt c, Work *work,
                                    PetscInt *n) {
  const FvpMesh *mesh = estimator->hybrid->mesh;

  *n = 0;
  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    const PetscInt hat = fvp_hats_find(estimator->hybrid, &estimator->hats, c,
                                       mesh->cells->vertex_ids[*node.vertex]);
    PetscBool known = hat < 0;
    for (PetscInt i = 0; i < *n; i++) known = known || work->hats[i] == hat;
    if (known) continue;
    FVP_RESERVE(*n + 1, &work->capacities[0], &work->nodes);
    FVP_RESERVE(*n + 1, &work->capacities[1], &work->hats);
    FVP_RESERVE(*n + 1, &work->capacities[2], &work->r);
    work->nodes[*n].point = mesh->points[*node.vertex];
    work->hats[(*n)++] = hat;
  }
  return 0;
}

static PetscErrorCode sum_cells(const FvpEstimator *estimator, FvpSolved solved, Work *work) {
  const FvpMesh *mesh = estimator->hybrid->mesh;
  PetscInt n;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal k = fvp_estimate_conductivity(solved.terms->problem, c, mesh->centroids[c]);
    PetscCall(list_vertices(estimator, c, work, &n));
    PetscCall(fvp_phi_sample(solved.field, FVP_PHI_BEST, c, n, work->nodes, work->r, NULL));
    for (PetscInt i = 0; i < n; i++) {
      const PetscInt h = work->hats[i];
      work->weights[h] += k;
      work->values[h] += k * work->r[i];
      work->least[h] = fmin(work->least[h], k);
      work->most[h] = fmax(work->most[h], k);
    }
  }
  return 0;
}

static PetscErrorCode combine_copies(const FvpHats *hats, MPI_Op op, PetscReal start,
                                     PetscReal *roots, PetscReal *values) {
  for (PetscInt h = 0; h < hats->n_owned; h++) roots[h] = start;
  PetscCall(PetscSFReduceBegin(hats->copies, MPIU_REAL, values, roots, op));
  PetscCall(PetscSFReduceEnd(hats->copies, MPIU_REAL, values, roots, op));
  PetscCall(PetscSFBcastBegin(hats->copies, MPIU_REAL, roots, values, MPI_REPLACE));
  return PetscSFBcastEnd(hats->copies, MPIU_REAL, roots, values, MPI_REPLACE);
}

/* The value is taken just inside the face, in case it jumps at the vertex. */
static PetscErrorCode sum_walls(const FvpEstimator *estimator, const FvpTerms *terms, Work *work) {
  const FvpMesh *mesh = estimator->hybrid->mesh;
  FvpCondition condition;
  FvpSideWalk side;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *face = mesh->boundary + b;
    if (!isinf(terms->problem->conditions[b].h)) continue;
    fvp_cells_side(mesh->cells, face->cell, face->side, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      const FvpVector x = mesh->points[side.vertices[i]];
      const PetscInt h = fvp_hats_find(estimator->hybrid, &estimator->hats, face->cell,
                                       mesh->cells->vertex_ids[side.vertices[i]]);
      if (h < 0 || work->most[h] < least_contrast * work->least[h]) continue;
      PetscCall(terms->condition(terms, b, fvp_step(x, 1e-9, fvp_subtract(face->face.centroid, x)),
                                 &condition));
      work->weights[h] += wall_weight * work->most[h];
      work->values[h] += wall_weight * work->most[h] * condition.value;
    }
  }
  return 0;
}

/* What a unit jump at a vertex of cell c costs for a unit k: its volume over its reach squared. */
static PetscReal shape_of(const FvpProblem *problem, PetscInt c, PetscInt n, const FvpNode *nodes) {
  const FvpVector centroid = problem->mesh->centroids[c];
  PetscReal reach = 0;

  for (PetscInt i = 0; i < n; i++)
    reach = fmax(reach, fvp_norm(fvp_subtract(nodes[i].point, centroid)));
  return problem->mesh->volumes[c] * fvp_problem_measure(problem, centroid) / (reach * reach);
}

static PetscErrorCode add_jumps(const FvpEstimator *estimator, FvpSolved solved, Work *work,
                                FvpFactors *factors) {
  const FvpProblem *problem = solved.terms->problem;
  PetscReal r;
  PetscInt n;

  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    PetscCall(list_vertices(estimator, c, work, &n));
    for (PetscInt i = 0; i < n; i++) {
      const PetscInt h = work->hats[i];
      if (work->most[h] < least_contrast * work->least[h]) continue;
      const PetscReal k = fvp_estimate_conductivity(problem, c, problem->mesh->centroids[c]);
      if (k < least_contrast * work->least[h]) continue;
      PetscCall(fvp_phi_sample(solved.field, FVP_PHI_BEST, c, 1, work->nodes + i, &r, NULL));
      const PetscReal jump = r - work->values[h] / work->weights[h];
      factors[c][FVP_PAIR_ENERGY] +=
          sqrt(k) * sqrt(work->least[h]) * shape_of(problem, c, n, work->nodes) * jump * jump;
    }
  }
  return 0;
}

PetscErrorCode fvp_estimate_corners(const FvpEstimator *estimator, FvpSolved solved,
                                    FvpFactors *factors) {
  FVP_OWNED(clear_work) Work work = {0};
  const FvpHats *hats = &estimator->hats;
  const size_t n = hats->n_hats;
  MPI_Comm comm = estimator->hybrid->mesh->comm;

  if (!hats->copies) return 0;
  FVP_CALLOC(4 * n, &work.weights);
  FVP_ALLOC(hats->n_owned, &work.roots);
  work.values = work.weights + n;
  work.least = work.values + n;
  work.most = work.least + n;
  for (size_t h = 0; h < n; h++) work.least[h] = INFINITY;
  FVP_TOGETHER(comm, sum_cells(estimator, solved, &work));
  PetscCall(combine_copies(hats, MPI_MIN, INFINITY, work.roots, work.least));
  PetscCall(combine_copies(hats, MPI_MAX, 0, work.roots, work.most));
  FVP_TOGETHER(comm, sum_walls(estimator, solved.terms, &work));
  PetscCall(combine_copies(hats, MPI_SUM, 0, work.roots, work.weights));
  PetscCall(combine_copies(hats, MPI_SUM, 0, work.roots, work.values));
  return fvp_error_agree(comm, add_jumps(estimator, solved, &work, factors));
}
