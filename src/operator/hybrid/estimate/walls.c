/* The terms of the walls. A face's polynomials meet its condition only in their own moments, and
 * only by the scheme's rule; a finer rule shows what that one missed. */
#include "operator/hybrid/estimate/steps.h"
#include "operator/hybrid/rules.h"

enum { FINE_DEGREE = 13 };

typedef struct {
  const FvpEstimator *estimator;
  FvpSolved solved;
  FvpFaceRule rule;
  FvpIntegration fine;
  PetscReal *values; /* a few for each node */
  size_t capacity;
} Work;

static void clear_work(Work *work) {
  fvp_face_rule_clear(&work->rule);
  fvp_integration_clear(&work->fine);
  free(work->values);
}

/* Leaves of `values` what the face's polynomials cannot hold. */
static void keep_detail(const FvpFaceRule *rule, PetscInt size, PetscReal *values) {
  const PetscInt n = rule->rule.n_nodes;
  PetscReal coefficients[FVP_MOST_FACE_TERMS];

  fvp_face_rule_project(rule, size, values, coefficients);
  for (PetscInt j = 0; j < size; j++)
    fvp_dense_step(n, values, -coefficients[j], rule->basis + j * n);
}

/* Integrals over a wall, by some rule. */
typedef struct {
  PetscReal measure;
  PetscReal value, flux; /* of value - r, and of the inflow that the condition gives r */
  PetscReal miss;        /* of (value - r)^2 */
} Integrals;

static PetscErrorCode integrate(Work *work, PetscInt b, const FvpQuadrature *rule,
                                PetscBool weighed, Integrals *sums) {
  const FvpTerms *terms = work->solved.terms;
  const FvpMesh *mesh = terms->problem->mesh;
  FvpCondition condition;

  FVP_RESERVE(rule->n_nodes, &work->capacity, &work->values);
  PetscCall(fvp_phi_sample(work->solved.field, FVP_PHI_BEST, mesh->boundary[b].cell, rule->n_nodes,
                           rule->nodes, work->values, NULL));
  for (PetscInt q = 0; q < rule->n_nodes; q++) {
    const FvpNode *node = rule->nodes + q;
    const PetscReal weight =
        node->weight * (weighed ? 1 : fvp_problem_measure(terms->problem, node->point));
    PetscCall(terms->condition(terms, b, node->point, &condition));
    const PetscReal drop = condition.value - work->values[q];
    sums->measure += weight;
    sums->value += weight * drop;
    sums->miss += weight * drop * drop;
    if (!isinf(condition.h)) sums->flux += weight * (condition.flux + condition.h * drop);
  }
  return 0;
}

/* Convection holds r to the ambient value as h and tau would in series. */
static PetscErrorCode add_detail(Work *work, const FvpHybridWall *wall, PetscReal tau,
                                 FvpFactors factors) {
  const FvpTerms *terms = work->solved.terms;
  const FvpHybridFaces *faces = &work->estimator->hybrid->faces;
  const FvpFaceRule *rule = &work->rule;
  const PetscInt n = rule->rule.n_nodes, c = work->estimator->uses[wall->face][0].cell;
  const PetscReal level = ((FvpHybridPhi *)work->solved.field)->faces[wall->face * faces->size];
  PetscReal h = 0;
  FvpCondition condition;

  FVP_RESERVE(4 * n, &work->capacity, &work->values);
  PetscReal *gaps = work->values, *ambients = gaps + n, *fluxes = ambients + n, *hs = fluxes + n;
  PetscCall(fvp_estimate_gaps(work->solved.field, wall->face, c, rule, gaps));
  PetscCall(fvp_phi_sample(work->solved.field, FVP_PHI_BEST, c, n, rule->rule.nodes, hs, NULL));
  for (PetscInt q = 0; q < n; q++) {
    PetscCall(terms->condition(terms, wall->boundary, rule->rule.nodes[q].point, &condition));
    ambients[q] = condition.value;
    fluxes[q] = condition.flux;
    if (!isinf(condition.h)) fluxes[q] += condition.h * (condition.value - hs[q]);
    h += rule->shares[q] * condition.h;
  }
  const PetscBool fixed = wall->face >= faces->n_free;
  const PetscReal hold = fixed ? 1 : h / (h + tau);
  if (work->solved.adjoint) {
    factors[FVP_PAIR_INFLOW] = fmax(factors[FVP_PAIR_INFLOW], fabs(level - ambients[0]));
    factors[FVP_PAIR_VALUE] += fixed ? fabs(work->solved.walls[wall->boundary]) * wall->share : 0;
  }
  keep_detail(rule, faces->size, ambients);
  keep_detail(rule, faces->size, fluxes);
  for (PetscInt q = 0; q < n; q++) {
    const PetscReal weight = fabs(rule->rule.nodes[q].weight), miss = gaps[q] - ambients[q];
    factors[FVP_PAIR_ENERGY] += weight * hold * tau * miss * miss;
    if (fixed) continue;
    factors[FVP_PAIR_WALL_DETAIL] +=
        weight * (1 - hold) *
        (work->solved.adjoint ? tau * gaps[q] * gaps[q] : fluxes[q] * fluxes[q] / tau);
  }
  return 0;
}

/* Compares the scheme's means over boundary face b with those of a fine rule. */
static PetscErrorCode add_losses(Work *work, PetscInt b, PetscReal tau, Integrals coarse,
                                 FvpFactors factors) {
  const FvpProblem *problem = work->solved.terms->problem;
  const FvpBoundaryFace *face = problem->mesh->boundary + b;
  Integrals fine = {0};

  PetscCall(
      fvp_joints_open(problem->joints, b) < 1
          ? fvp_joints_integrate_rest(problem->joints, b, FINE_DEGREE, &work->fine)
          : fvp_integration_side(problem->mesh, face->cell, face->side, FINE_DEGREE, &work->fine));
  PetscCall(integrate(work, b, &work->fine.rule, PETSC_FALSE, &fine));
  if (!(fine.measure > 0)) return 0;
  factors[FVP_PAIR_INFLOW] += fabs(fine.flux * coarse.measure / fine.measure - coarse.flux);
  if (!isinf(problem->conditions[b].h)) return 0;
  factors[FVP_PAIR_VALUE] = fmax(factors[FVP_PAIR_VALUE],
                                 fabs(fine.value / fine.measure - coarse.value / coarse.measure));
  factors[FVP_PAIR_ENERGY] += tau * fmax(fine.miss - coarse.miss, 0);
  return 0;
}

PetscErrorCode fvp_estimate_walls(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors) {
  FVP_OWNED(clear_work) Work work = {.estimator = estimator, .solved = solved};
  const FvpHybrid *hybrid = estimator->hybrid;
  const PetscReal *taus = ((const FvpHybridPhi *)solved.field)->taus;
  Integrals coarse = {0};

  for (const FvpHybridWall *wall = hybrid->walls, *end = wall + hybrid->n_walls; wall < end;
       wall++) {
    const FvpFaceUse use = estimator->uses[wall->face][0];
    if (hybrid->faces.list[wall->face].end >= 0) continue;
    PetscCall(fvp_hybrid_face_rule(hybrid, wall->face, use.cell, &work.rule));
    if (!(work.rule.measure > 0)) continue;
    PetscCall(add_detail(&work, wall, taus[use.entry], factors[use.cell]));
    if (solved.adjoint) continue;
    PetscCall(integrate(&work, wall->boundary, &work.rule.rule, PETSC_TRUE, &coarse));
    if (wall + 1 < end && wall[1].boundary == wall->boundary &&
        hybrid->faces.list[wall[1].face].end < 0)
      continue;
    PetscCall(add_losses(&work, wall->boundary, taus[use.entry], coarse, factors[use.cell]));
    coarse = (Integrals){0};
  }
  return 0;
}
