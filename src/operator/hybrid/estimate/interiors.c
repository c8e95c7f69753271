/* The oscillations in a cell: what its polynomials cannot hold of the source, and of the flux of a
 * k that varies. Both are taken on a finer rule than the scheme's, so that they also see a jump or
 * a peak that falls between its nodes. */
#include "operator/hybrid/estimate/steps.h"

/* A monomial is dropped if less than this share of its square is new. */
static const PetscReal least_novelty = 1e-20;

typedef struct {
  const FvpHybrid *hybrid;
  FvpIntegration fine;
  PetscReal *room;
  FvpVector *gradients;
  FvpTensor *ks;
  size_t capacities[3];

  /* Within `room`, for the cell at hand. */
  PetscInt n_nodes;
  PetscReal *weights, *values, *sinks, *r, *fluxes; /* [n_nodes] each, but [3][n_nodes] fluxes */
  PetscReal *basis;                                 /* [n_terms][n_nodes] orthonormal */
} Work;

static void clear_work(Work *work) {
  fvp_integration_clear(&work->fine);
  free(work->room);
  free(work->gradients);
  free(work->ks);
}

static PetscReal product(const Work *work, const PetscReal *a, const PetscReal *b) {
  PetscReal sum = 0;
#pragma omp simd reduction(+ : sum)
  for (PetscInt q = 0; q < work->n_nodes; q++) sum += fabs(work->weights[q]) * a[q] * b[q];
  return sum;
}

/* Takes the first `n_terms` functions of the basis out of `values`. */
static void keep_detail(const Work *work, PetscInt n_terms, PetscReal *values) {
  for (const PetscReal *function = work->basis; function < work->basis + n_terms * work->n_nodes;
       function += work->n_nodes)
    fvp_dense_step(work->n_nodes, values, -product(work, values, function), function);
}

/* Lays the fine rule over the cell, with the first `n_terms` functions of its basis. */
static PetscErrorCode start_cell(Work *work, PetscInt c, int n_terms) {
  const FvpHybrid *hybrid = work->hybrid;
  const FvpQuadrature *rule = &work->fine.rule;
  PetscReal monomials[FVP_MOST_CELL_TERMS];

  PetscCall(fvp_integration_cell(hybrid->mesh, c, 2 * (int)hybrid->degree + 5, &work->fine));
  const PetscInt n = work->n_nodes = rule->n_nodes;
  FVP_RESERVE((size_t)(7 + n_terms) * n, &work->capacities[0], &work->room);
  FVP_RESERVE(n, &work->capacities[1], &work->gradients);
  FVP_RESERVE(n, &work->capacities[2], &work->ks);
  work->weights = work->room;
  work->values = work->weights + n;
  work->sinks = work->values + n;
  work->r = work->sinks + n;
  work->fluxes = work->r + n;
  work->basis = work->fluxes + 3 * n;
  for (PetscInt q = 0; q < n; q++) {
    const FvpVector x = rule->nodes[q].point;
    work->weights[q] = rule->nodes[q].weight * fvp_problem_measure(hybrid->base.problem, x);
    fvp_monomials_evaluate(&hybrid->monomials, n_terms, fvp_frame_place(hybrid->frames + c, x),
                           monomials);
    for (PetscInt t = 0; t < n_terms; t++) work->basis[t * n + q] = monomials[t];
  }
  for (PetscInt t = 0; t < n_terms; t++) {
    PetscReal *function = work->basis + t * n;
    const PetscReal before = product(work, function, function);
    keep_detail(work, t, function);
    const PetscReal after = product(work, function, function);
    fvp_dense_scale(n, after > least_novelty * before ? 1 / sqrt(after) : 0, function);
  }
  return 0;
}

/* x . k^-1 x */
static PetscReal resist(PetscInt dim, FvpTensor k, FvpVector x) {
  if (k.xy == 0 && k.xz == 0 && k.yz == 0)
    return x.x * (x.x / k.xx) + x.y * (x.y / k.yy) + (dim == 3 ? x.z * (x.z / k.zz) : 0);
  const PetscReal s = 1 / k.xx;
  const FvpMatrix shape = {
      {1, s * k.xy, s * k.xz}, {s * k.xy, s * k.yy, s * k.yz}, {s * k.xz, s * k.yz, s * k.zz}};
  FvpMatrix inverse;

  (void)fvp_matrix_invert(dim, &shape, &inverse);
  return s * fvp_dot(x, fvp_matrix_apply(&inverse, x));
}

static PetscReal flux_oscillation(Work *work, PetscInt c) {
  const FvpProblem *problem = work->hybrid->base.problem;
  const FvpNode *nodes = work->fine.rule.nodes;
  const PetscInt n = work->n_nodes, dim = problem->mesh->dim;
  PetscReal *fluxes = work->fluxes, sum = 0;

  for (PetscInt q = 0; q < n; q++) {
    work->ks[q] = fvp_problem_conductivity(problem, c, nodes[q].point);
    const FvpVector flux = fvp_tensor_apply(work->ks + q, work->gradients[q]);
    for (PetscInt i = 0; i < 3; i++) fluxes[i * n + q] = fvp_component(flux, i);
  }
  for (PetscInt i = 0; i < dim; i++)
    keep_detail(work, fvp_monomials_count(dim, work->hybrid->degree), fluxes + i * n);
  for (PetscInt q = 0; q < n; q++)
    sum += fabs(work->weights[q]) *
           resist(dim, work->ks[q], (FvpVector){fluxes[q], fluxes[n + q], fluxes[2 * n + q]});
  return sum;
}

/* A source that no polynomial of degree m + 1 sees drives at most (reach / (m + 2))^2 / k. */
static PetscErrorCode add_source(Work *work, FvpSolved solved, PetscInt c, FvpFactors factors) {
  const FvpHybrid *hybrid = work->hybrid;
  const FvpTerms *terms = solved.terms;
  const FvpVector centroid = hybrid->mesh->centroids[c];
  const FvpTensor k = fvp_problem_conductivity(terms->problem, c, centroid);
  PetscReal total = 0, reach = 0;

  PetscCall(terms->density(terms, c, &work->fine.rule, work->values,
                           terms->has_sinks ? work->sinks : NULL));
  for (PetscInt q = 0; q < work->n_nodes; q++) {
    total += work->weights[q] * work->values[q];
    if (terms->has_sinks) work->values[q] -= work->sinks[q] * work->r[q];
  }
  for (PetscInt p = 0; p < terms->n_points; p++)
    if (terms->points[p].cell == c) total += terms->points[p].power;
  for (FvpNodeWalk node = fvp_cells_walk_nodes(hybrid->mesh->cells, c); fvp_node_next(&node);)
    reach = fmax(reach, resist(hybrid->mesh->dim, k,
                               fvp_subtract(hybrid->mesh->points[*node.vertex], centroid)));
  keep_detail(work, hybrid->n_terms, work->values);
  factors[FVP_PAIR_ENERGY] += reach * product(work, work->values, work->values) /
                              (PetscReal)((hybrid->degree + 2) * (hybrid->degree + 2));
  factors[FVP_PAIR_SOURCE] = fabs(total - solved.load->sources[c]);
  return 0;
}

PetscErrorCode fvp_estimate_interiors(const FvpEstimator *estimator, FvpSolved solved,
                                      FvpFactors *factors) {
  FVP_OWNED(clear_work) Work work = {.hybrid = estimator->hybrid};
  const FvpTerms *terms = solved.terms;
  const int m = (int)work.hybrid->degree;

  for (PetscInt c = 0; c < work.hybrid->mesh->n_owned; c++) {
    const unsigned k_depends = fvp_problem_material(terms->problem, c)->depends;
    const PetscBool constant_k = !(k_depends & (FVP_ON_X | FVP_ON_PHI));
    const PetscBool plain_source =
        solved.adjoint || (terms->is_uniform && terms->is_uniform(terms, c));
    if (solved.adjoint) factors[c][FVP_PAIR_SOURCE] = fabs(solved.field->means[c]);
    if (constant_k && plain_source) continue;
    PetscCall(start_cell(&work, c, fvp_monomials_count(work.hybrid->mesh->dim, m + !plain_source)));
    if (!constant_k || terms->has_sinks)
      PetscCall(fvp_phi_sample(solved.field, FVP_PHI_BEST, c, work.n_nodes, work.fine.rule.nodes,
                               work.r, constant_k ? NULL : work.gradients));
    if (!constant_k) factors[c][FVP_PAIR_ENERGY] += flux_oscillation(&work, c);
    if (!plain_source) PetscCall(add_source(&work, solved, c, factors[c]));
  }
  return 0;
}
