#include "results/bands/adjoint.h"

#include "linear/reals.h"
#include "results/bands/goals.h"
#include "results/sample.h"

static PetscBool has_source(const FvpAdjoint *adjoint, PetscInt c) {
  const FvpProblem *problem = adjoint->terms.problem;

  if (adjoint->goal->kind != FVP_GOAL_REGION) return adjoint->goal->kind == FVP_GOAL_MEAN;
  return fvp_groups_contain(&problem->regions, problem->region_labels[c], adjoint->goal->index);
}

static PetscErrorCode density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                              PetscReal *sources, PetscReal *sinks) {
  const FvpAdjoint *adjoint = terms->context;
  const PetscReal source = has_source(adjoint, c) ? adjoint->density : 0;

  for (PetscInt q = 0; sources && q < rule->n_nodes; q++) sources[q] = source;
  return sinks ? adjoint->primal->density(adjoint->primal, c, rule, NULL, sinks) : 0;
}

static PetscBool is_uniform(const FvpTerms *terms, PetscInt c) {
  const FvpTerms *primal = ((const FvpAdjoint *)terms->context)->primal;
  return !primal->has_sinks || (primal->is_uniform && primal->is_uniform(primal, c));
}

static PetscErrorCode condition(const FvpTerms *terms, PetscInt b, FvpVector x,
                                FvpCondition *condition) {
  const FvpAdjoint *adjoint = terms->context;

  PetscCall(adjoint->primal->condition(adjoint->primal, b, x, condition));
  condition->flux = 0;
  condition->value = fvp_goal_has_face(terms->problem, adjoint->goal, b);
  return 0;
}

static PetscErrorCode spread_source(FvpAdjoint *adjoint) {
  const FvpProblem *problem = adjoint->terms.problem;
  const FvpMesh *mesh = problem->mesh;
  PetscReal volume = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++)
    if (has_source(adjoint, c))
      volume += mesh->volumes[c] * fvp_problem_measure(problem, mesh->centroids[c]);
  PetscCall(fvp_reals_sum(mesh->comm, 1, &volume));
  adjoint->density = volume > 0 ? 1 / volume : 0;
  return 0;
}

/* A probe on a wall of given value reads that value, and depends on nothing else. */
static PetscErrorCode place_source(FvpAdjoint *adjoint, const FvpProbes *probes) {
  enum { WEIGHT, ON_WALL, N_SUMS };
  PetscReal sums[N_SUMS] = {0};
  size_t capacity = 0;
  PetscInt n = 0;

  for (const FvpHit *hit = probes->hits; hit < probes->hits + probes->n_hits; hit++) {
    if (hit->probe != adjoint->goal->index) continue;
    FVP_RESERVE(n + 1, &capacity, &adjoint->points);
    const PetscReal weight = fvp_sample_weight(adjoint->terms.problem, hit->cell);
    adjoint->points[n++] = (FvpPointTerm){.cell = hit->cell, .point = hit->point, .power = weight};
    sums[WEIGHT] += weight;
    sums[ON_WALL] += hit->wall >= 0;
  }
  PetscCall(fvp_reals_sum(adjoint->terms.problem->mesh->comm, N_SUMS, sums));
  for (PetscInt i = 0; i < n; i++) adjoint->points[i].power /= sums[WEIGHT];
  adjoint->terms.n_points = sums[ON_WALL] > 0 ? 0 : n;
  adjoint->terms.points = adjoint->points;
  return 0;
}

PetscErrorCode fvp_adjoint_create(const FvpTerms *primal, const FvpProbes *probes,
                                  const FvpGoal *goal, FvpAdjoint *adjoint) {
  *adjoint = (FvpAdjoint){.terms = {.problem = primal->problem,
                                    .context = adjoint,
                                    .density = density,
                                    .has_sinks = primal->has_sinks,
                                    .is_uniform = is_uniform,
                                    .condition = condition},
                          .primal = primal,
                          .goal = goal};
  return goal->kind == FVP_GOAL_PROBE ? place_source(adjoint, probes) : spread_source(adjoint);
}

void fvp_adjoint_clear(FvpAdjoint *adjoint) {
  free(adjoint->points);
  *adjoint = (FvpAdjoint){0};
}
