/* Reading what a solve gave. */
#include "api/handles.h"
#include "io/output.h"

typedef struct {
  const char *quantity; /* NULL ends a list */
  double value;
} Result;

static PetscBool look_up(const Result *results, const char *quantity, double *value) {
  while (results->quantity && strcmp(results->quantity, quantity) != 0) results++;
  if (results->quantity) *value = results->value;
  return results->quantity != NULL;
}

PetscErrorCode fvp_api_require_converged(const FvpSolution *solution) {
  FVP_REQUIRE(solution, "there are no results: no solve has run to its end");
  if (!solution->converged)
    FVP_FAIL(FVP_ERR_DIVERGED, "there are no results: %s", solution->failure);
  return 0;
}

static PetscErrorCode last_solve(const FvpoissonSolver *solver, FvpRun *solve) {
  PetscCall(fvp_api_require_converged(solver->solution));
  FVP_REQUIRE(solver->solver && solver->n_changes == solver->problem->n_changes,
              "the problem or the settings have changed since the solve");
  *solve = (FvpRun){
      .problem = solver->bound, .settings = &solver->settings, .solution = solver->solution};
  return 0;
}

static PetscErrorCode require_exact(const FvpSolution *solution) {
  FVP_REQUIRE(solution->error, "there is no error without an exact solution");
  return 0;
}

static PetscBool of_region(const FvpRegionResult *region, const char *quantity, double *value) {
  return look_up((Result[]){{"min", region->min},
                            {"max", region->max},
                            {"mean", region->mean},
                            {"volume", region->volume},
                            {0}},
                 quantity, value);
}

static PetscBool of_boundary(const FvpBoundaryResult *boundary, const char *quantity,
                             double *value) {
  return look_up((Result[]){{"inflow", boundary->inflow},
                            {"area", boundary->area},
                            {"boundary_mean", boundary->mean},
                            {0}},
                 quantity, value);
}

static PetscErrorCode named_result(const FvpoissonSolver *solver, const char *quantity,
                                   const char *name, double *value) {
  const FvpProblem *problem = solver->bound;
  const FvpSolution *solution = solver->solution;
  const PetscInt region = fvp_groups_find(&problem->regions, name);
  const PetscInt boundary = fvp_groups_find(&problem->boundaries, name);

  if (region >= 0 && of_region(&solution->regions[region], quantity, value)) return 0;
  if (boundary >= 0 && of_boundary(&solution->boundaries[boundary], quantity, value)) return 0;
  for (PetscInt p = 0; p < solver->n_probes && !strcmp(quantity, "probe"); p++)
    if (!strcmp(problem->spec->probes[p].name, name)) {
      *value = solution->probes[p];
      return 0;
    }
  FVP_FAIL(FVP_ERR_INPUT, "no region, boundary or probe \"%s\" has a result \"%s\"", name,
           quantity);
}

static PetscErrorCode result(const FvpoissonSolver *solver, const char *quantity, const char *name,
                             double *value) {
  const FvpSolution *solution = solver->solution;

  FVP_API_REQUIRE(quantity);
  FVP_API_REQUIRE(value);
  if (!solution) return fvp_api_require_converged(solver->solution);
  const Result of_iteration[] = {{"outer_iterations", solution->outer_iterations},
                                 {"inner_iterations", solution->inner_iterations},
                                 {"residual", solution->residual},
                                 {"setups", solver->n_setups},
                                 {0}};
  const Result of_body[] = {{"source", solution->source}, {"balance", solution->balance}, {0}};
  const Result of_error[] = {{"error_mean", solution->norms.mean},
                             {"error_max", solution->norms.max},
                             {"error_l2", solution->norms.l2},
                             {"error_volume_mean", solution->norms.volume_mean},
                             {0}};
  if (look_up(of_iteration, quantity, value)) return 0;
  PetscCall(fvp_api_require_converged(solver->solution));
  if (name) return named_result(solver, quantity, name, value);
  if (look_up(of_body, quantity, value) || of_region(&solution->whole, quantity, value)) return 0;
  FVP_REQUIRE(look_up(of_error, quantity, value), "there is no result \"%s\" of the whole body",
              quantity);
  return require_exact(solution);
}

FvpoissonStatus fvpoisson_solver_result(const FvpoissonSolver *solver, const char *quantity,
                                        const char *name, double *value) {
  return FVP_API_METHOD(solver, result(solver, quantity, name, value));
}

PetscErrorCode fvp_api_copy_field(const FvpRun *solve, const char *name, FvpoissonLayout layout,
                                  double *values) {
  const FvpMesh *mesh = solve->problem->mesh;
  const FvpSolution *solution = solve->solution;
  FVP_SCOPED FvpVector *fluxes = NULL;

  FVP_API_REQUIRE(name);
  if (!strcmp(name, "phi")) return fvp_api_export(mesh, layout, 1, solution->phi, values);
  if (!strcmp(name, "gradient")) return fvp_api_export(mesh, layout, 3, solution->gradient, values);
  if (!strcmp(name, "error")) {
    PetscCall(require_exact(solution));
    return fvp_api_export(mesh, layout, 1, solution->error, values);
  }
  FVP_REQUIRE(!strcmp(name, "heat_flux"),
              "a solution has the fields phi, gradient, heat_flux and error, not \"%s\"", name);
  FVP_ALLOC(mesh->n_owned, &fluxes);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    fluxes[c] = fvp_solution_heat_flux(solve->problem, solution, c);
  return fvp_api_export(mesh, layout, 3, fluxes, values);
}

static PetscErrorCode copy_field(const FvpoissonSolver *solver, const char *name,
                                 FvpoissonLayout layout, double *values) {
  FvpRun solve;

  PetscCall(last_solve(solver, &solve));
  return fvp_api_copy_field(&solve, name, layout, values);
}

FvpoissonStatus fvpoisson_solver_field(const FvpoissonSolver *solver, const char *name,
                                       FvpoissonLayout layout, double *values) {
  return FVP_API_METHOD(solver, copy_field(solver, name, layout, values));
}

PetscErrorCode fvp_api_write(Fvpoisson *library, const FvpRun *solve, const char *path) {
  FVP_OWNED(fvp_journal_clear) FvpJournal journal = fvp_journal_open(fvp_api_listener(library));
  const FvpProblem *problem = solve->problem;
  const char *inputs[] = {problem->mesh->cells->source, problem->spec->path};

  FVP_API_REQUIRE(path);
  PetscCall(fvp_output_check(problem->mesh->comm, path, 2, inputs));
  return fvp_setup_write(&journal, solve, path);
}

static PetscErrorCode write_file(const FvpoissonSolver *solver, const char *path) {
  FvpRun solve;

  PetscCall(last_solve(solver, &solve));
  return fvp_api_write(solver->library, &solve, path);
}

FvpoissonStatus fvpoisson_solver_write(const FvpoissonSolver *solver, const char *path) {
  return FVP_API_METHOD(solver, write_file(solver, path));
}
