#include "run/study/gradient_error.h"

#include "operator/cell/differentiate.h"

static PetscErrorCode sample(const FvpProblem *problem, PetscReal **phi, FvpVector **gradient) {
  const FvpMesh *mesh = problem->mesh;

  FVP_ALLOC(mesh->n_owned, phi);
  FVP_ALLOC(mesh->n_owned, gradient);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const FvpVector centroid = fvp_mesh_to_space(mesh, mesh->centroids[c]);
    PetscCall(fvp_function_evaluate(problem->spec->exact, centroid, &(*phi)[c]));
  }
  return 0;
}

static PetscErrorCode compare(const FvpProblem *problem, const FvpVector *gradient,
                              PetscReal *error) {
  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    FvpVector exact;
    PetscCall(fvp_problem_exact_gradient(problem, c, &exact));
    error[c] = fvp_norm(fvp_subtract(gradient[c], exact));
  }
  return 0;
}

PetscErrorCode fvp_gradient_error_measure(const FvpProblem *problem,
                                          const FvpGradientChoice *choice, FvpNorms *norms) {
  FVP_SCOPED PetscReal *field = NULL; /* phi, and then the error */
  FVP_SCOPED FvpVector *gradient = NULL;

  FVP_TOGETHER(problem->mesh->comm, sample(problem, &field, &gradient));
  PetscCall(fvp_differentiate(problem, choice, field, gradient));
  FVP_TOGETHER(problem->mesh->comm, compare(problem, gradient, field));
  return fvp_solution_norms(problem->mesh, field, norms);
}
