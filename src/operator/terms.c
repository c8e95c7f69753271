#include "operator/terms.h"

static PetscErrorCode density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                              PetscReal *sources, PetscReal *sinks) {
  (void)sinks;
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++)
    PetscCall(fvp_problem_source_at(terms->problem, c, rule->nodes[i].point, 0, sources + i, NULL));
  return 0;
}

static PetscBool is_uniform(const FvpTerms *terms, PetscInt c) {
  return fvp_problem_source_is_uniform(terms->problem, c);
}

static PetscErrorCode condition(const FvpTerms *terms, PetscInt b, FvpVector x,
                                FvpCondition *result) {
  return fvp_problem_condition(terms->problem, b, x, result);
}

FvpTerms fvp_terms_of_problem(const FvpProblem *problem) {
  return (FvpTerms){.problem = problem,
                    .density = density,
                    .is_uniform = is_uniform,
                    .condition = condition,
                    .interface_data = 1,
                    .n_points = problem->n_points,
                    .points = problem->points};
}

static PetscErrorCode no_density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                                 PetscReal *sources, PetscReal *sinks) {
  (void)terms, (void)c, (void)sinks;
  return sources ? PetscArrayzero(sources, rule->n_nodes) : 0;
}

static PetscBool always_uniform(const FvpTerms *terms, PetscInt c) {
  (void)terms, (void)c;
  return PETSC_TRUE;
}

static PetscErrorCode no_data(const FvpTerms *terms, PetscInt b, FvpVector x,
                              FvpCondition *result) {
  PetscCall(fvp_problem_condition(terms->problem, b, x, result));
  result->value = result->flux = 0;
  return 0;
}

FvpTerms fvp_terms_of_nothing(const FvpProblem *problem) {
  return (FvpTerms){.problem = problem,
                    .density = no_density,
                    .is_uniform = always_uniform,
                    .condition = no_data};
}

PetscErrorCode fvp_terms_weigh(const FvpTerms *terms, PetscInt c, FvpDensityKind kind,
                               FvpDensities *nodes) {
  const FvpQuadrature *rule = &nodes->rule;

  FVP_RESERVE(rule->n_nodes, &nodes->capacity, &nodes->values);
  PetscCall(terms->density(terms, c, rule, kind == FVP_SOURCES ? nodes->values : NULL,
                           kind == FVP_SINKS ? nodes->values : NULL));
  for (PetscInt i = 0; i < rule->n_nodes; i++)
    nodes->values[i] *=
        rule->nodes[i].weight * fvp_problem_measure(terms->problem, rule->nodes[i].point);
  return 0;
}

void fvp_densities_clear(FvpDensities *nodes) {
  fvp_quadrature_clear(&nodes->rule);
  free(nodes->values);
  *nodes = (FvpDensities){0};
}
