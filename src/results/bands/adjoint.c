#include "results/bands/adjoint.h"

#include "linear/reals.h"
#include "results/bands/goals.h"
#include "results/bands/tangent.h"
#include "results/sample.h"

static PetscBool has_source(const FvpAdjoint *adjoint, PetscInt c) {
  const FvpProblem *problem = adjoint->terms.problem;

  if (adjoint->goal->kind != FVP_GOAL_REGION) return adjoint->goal->kind == FVP_GOAL_MEAN;
  return fvp_groups_contain(&problem->regions, problem->region_labels[c], adjoint->goal->index);
}

static PetscErrorCode density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                              PetscReal *sources, PetscReal *sinks) {
  const FvpAdjoint *adjoint = terms->context;
  const FvpTerms *primal = &adjoint->physics->terms;
  const PetscInt body = fvp_bodies_floating(&adjoint->physics->system->bodies, c);
  const PetscReal source =
      adjoint->density * (has_source(adjoint, c) - (body < 0 ? 0 : adjoint->shares[body]));

  for (PetscInt q = 0; sources && q < rule->n_nodes; q++) sources[q] = source;
  if (sources && adjoint->lagging.numbers)
    PetscCall(fvp_tangent_add_sources(adjoint, c, rule, sources));
  return sinks ? primal->density(primal, c, rule, NULL, sinks) : 0;
}

static PetscBool is_uniform(const FvpTerms *terms, PetscInt c) {
  const FvpAdjoint *adjoint = terms->context;
  const FvpTerms *primal = &adjoint->physics->terms;

  if (adjoint->lagging.numbers) return PETSC_FALSE;
  return !primal->has_sinks || (primal->is_uniform && primal->is_uniform(primal, c));
}

static PetscErrorCode condition(const FvpTerms *terms, PetscInt b, FvpVector x,
                                FvpCondition *condition) {
  const FvpAdjoint *adjoint = terms->context;

  PetscCall(adjoint->physics->terms.condition(&adjoint->physics->terms, b, x, condition));
  condition->flux = 0;
  condition->value = fvp_goal_has_face(terms->problem, adjoint->goal, b);
  return 0;
}

/* A floating body has a mean of zero, so a sink spread over all of it balances the source. */
static PetscErrorCode spread_source(FvpAdjoint *adjoint) {
  FVP_SCOPED PetscReal *volumes = NULL; /* by floating body, then all others; outside and inside */
  const FvpProblem *problem = adjoint->terms.problem;
  const size_t n_floating = adjoint->physics->system->bodies.floating.n_components;
  PetscReal volume = 0;

  FVP_CALLOC(2 * (n_floating + 1), &volumes);
  FVP_ALLOC(n_floating + 1, &adjoint->shares);
  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    const PetscInt body = fvp_bodies_floating(&adjoint->physics->system->bodies, c);
    volumes[2 * (body < 0 ? n_floating : (size_t)body) + has_source(adjoint, c)] +=
        fvp_bodies_volume(problem, c);
  }
  PetscCall(fvp_reals_sum(problem->mesh->comm, 2 * (n_floating + 1), volumes));
  for (size_t i = 0; i <= n_floating; i++) {
    adjoint->shares[i] = volumes[2 * i + 1] / (volumes[2 * i] + volumes[2 * i + 1]);
    volume += volumes[2 * i + 1];
  }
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
    sums[ON_WALL] += hit->wall >= 0 && fvp_problem_conductor(adjoint->terms.problem, hit->wall) < 0;
  }
  PetscCall(fvp_reals_sum(adjoint->terms.problem->mesh->comm, N_SUMS, sums));
  for (PetscInt i = 0; i < n; i++) adjoint->points[i].power /= sums[WEIGHT];
  adjoint->terms.n_points = sums[ON_WALL] > 0 ? 0 : n;
  adjoint->terms.points = adjoint->points;
  return 0;
}

PetscErrorCode fvp_adjoint_create(FvpPhysics *physics, const FvpProbes *probes, const FvpGoal *goal,
                                  FvpAdjoint *adjoint) {
  const FvpTerms *primal = &physics->terms;

  *adjoint =
      (FvpAdjoint){.terms = {.problem = primal->problem,
                             .context = adjoint,
                             .density = density,
                             .has_sinks = primal->has_sinks,
                             .is_uniform = is_uniform,
                             .condition = condition,
                             .unit_jump = goal->kind == FVP_GOAL_INTERFACE ? 1 + goal->index : 0},
                   .physics = physics,
                   .goal = goal};
  PetscCall(spread_source(adjoint));
  return goal->kind == FVP_GOAL_PROBE ? place_source(adjoint, probes) : 0;
}

void fvp_adjoint_clear(FvpAdjoint *adjoint) {
  free(adjoint->shares);
  free(adjoint->points);
  fvp_profile_clear(&adjoint->lagging);
  *adjoint = (FvpAdjoint){0};
}
