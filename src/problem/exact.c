/* The fields of phi that a case states: its initial one, and its exact solution. */
#include "problem/problem.h"

static PetscErrorCode evaluate(const FvpProblem *problem, const FvpFunction *function, PetscInt c,
                               FvpVector x, PetscReal *value) {
  const FvpPoint point = fvp_problem_point(problem, c, x, 0);
  *value = 0;
  return function ? fvp_function_evaluate_at(function, &point, value, NULL) : 0;
}

PetscErrorCode fvp_problem_initial(const FvpProblem *problem, PetscInt c, FvpVector x,
                                   PetscReal *value) {
  return evaluate(problem, problem->spec->initial.function, c, x, value);
}

PetscErrorCode fvp_problem_exact(const FvpProblem *problem, PetscInt c, FvpVector x,
                                 PetscReal *value) {
  return evaluate(problem, problem->spec->exact, c, x, value);
}

/* The derivative along an axis of the mesh's frame, by central differences of order six. */
static PetscErrorCode differentiate(const FvpProblem *problem, PetscInt c, PetscInt axis,
                                    PetscReal *derivative) {
  static const PetscReal weights[] = {3.0 / 4, -3.0 / 20, 1.0 / 60};
  const FvpMesh *mesh = problem->mesh;
  const FvpVector direction = {axis == 0, axis == 1, axis == 2};
  /* A power of two adds to a coordinate without rounding. */
  const PetscReal step = ldexp(1, ilogb(mesh->thicknesses[c] / 4));

  *derivative = 0;
  for (int i = 1; i <= 3; i++) {
    for (int sign = -1; sign <= 1; sign += 2) {
      const FvpVector x = fvp_step(mesh->centroids[c], sign * i * step, direction);
      PetscReal value;
      PetscCall(fvp_problem_exact(problem, c, x, &value));
      *derivative += sign * weights[i - 1] * value / step;
    }
  }
  return 0;
}

PetscErrorCode fvp_problem_exact_gradient(const FvpProblem *problem, PetscInt c,
                                          FvpVector *gradient) {
  const FvpMesh *mesh = problem->mesh;
  FvpFunction *const *given = problem->spec->exact_gradient;
  const FvpVector point = mesh->centroids[c];
  PetscReal g[3] = {0};

  FVP_REQUIRE(problem->spec->exact, "the case %s has no exact solution", problem->spec->name);
  if (mesh->turned && given[0] && given[1] && given[2]) {
    for (PetscInt i = 0; i < 3; i++) PetscCall(evaluate(problem, given[i], c, point, &g[i]));
    const FvpVector in_frame = fvp_mesh_from_space(mesh, (FvpVector){g[0], g[1], g[2]});
    *gradient = fvp_mesh_to_space(mesh, (FvpVector){in_frame.x, in_frame.y, 0});
    return 0;
  }
  for (PetscInt i = 0; i < PetscMin(mesh->dim, 3); i++)
    PetscCall(given[i] && !mesh->turned ? evaluate(problem, given[i], c, point, &g[i])
                                        : differentiate(problem, c, i, &g[i]));
  *gradient = fvp_mesh_to_space(mesh, (FvpVector){g[0], g[1], g[2]});
  return 0;
}
