#include "operator/terms.h"

static PetscErrorCode density(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                              PetscReal *sources, PetscReal *sinks) {
  const FvpMesh *mesh = terms->problem->mesh;
  const FvpFunction *source = fvp_problem_source(terms->problem, c);

  (void)sinks;
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++)
    PetscCall(
        fvp_function_evaluate(source, fvp_mesh_to_space(mesh, rule->nodes[i].point), sources + i));
  return 0;
}

static PetscBool is_uniform(const FvpTerms *terms, PetscInt c) {
  return fvp_function_is_constant(fvp_problem_source(terms->problem, c));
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
                    .interface_data = 1};
}
