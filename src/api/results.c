/* Reading what a solve gave. */
#include "api/handles.h"

/* The names that fvpoisson_solver_result() has for rows of the table. */
static const struct {
  const char *quantity;
  PetscBool named;
  const char *kind, *item;
} aliases[] = {
    {"min", PETSC_FALSE, "phi", "min"},
    {"max", PETSC_FALSE, "phi", "max"},
    {"mean", PETSC_FALSE, "phi", "mean"},
    {"error_mean", PETSC_FALSE, "error", "mean"},
    {"error_max", PETSC_FALSE, "error", "max"},
    {"error_l2", PETSC_FALSE, "error", "l2"},
    {"error_volume_mean", PETSC_FALSE, "error", "volume_mean"},
    {"min", PETSC_TRUE, "regions", "min"},
    {"max", PETSC_TRUE, "regions", "max"},
    {"mean", PETSC_TRUE, "regions", "mean"},
    {"volume", PETSC_TRUE, "regions", "volume"},
    {"inflow", PETSC_TRUE, "boundaries", "inflow"},
    {"area", PETSC_TRUE, "boundaries", "area"},
    {"boundary_mean", PETSC_TRUE, "boundaries", "mean"},
    {"probe", PETSC_TRUE, "probes", NULL},
};

PetscErrorCode fvp_api_require_converged(const FvpSolution *solution) {
  FVP_REQUIRE(solution, "there are no results: no solve has run to its end");
  if (!solution->converged)
    FVP_FAIL(FVP_ERR_DIVERGED, "there are no results: %s", solution->failure);
  return 0;
}

static PetscErrorCode last_solve(const FvpoissonSolver *solver, FvpRun *solve) {
  PetscCall(fvp_api_require_converged(solver->solution));
  FVP_REQUIRE(solver->model && solver->n_changes == solver->problem->n_changes,
              "the problem or the settings have changed since the solve");
  *solve = (FvpRun){.problem = solver->model->problem,
                    .settings = &solver->settings,
                    .solution = solver->solution};
  return 0;
}

static PetscErrorCode require_exact(const FvpSolution *solution) {
  FVP_REQUIRE(solution->error, "there is no error without an exact solution");
  return 0;
}

static const FvpResult *find_row(const FvpResults *results, const char *quantity,
                                 const char *name) {
  for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
    if (aliases[i].named == (name != NULL) && !strcmp(aliases[i].quantity, quantity))
      return fvp_results_at(results, FVP_KEY(aliases[i].kind, name, aliases[i].item));
  return name && strchr(quantity, '.') ? NULL : fvp_results_find(results, quantity);
}

static PetscErrorCode result(const FvpoissonSolver *solver, const char *quantity, const char *name,
                             double *value) {
  const FvpSolution *solution = solver->solution;

  FVP_API_REQUIRE(quantity);
  FVP_API_REQUIRE(value);
  if (!solution) return fvp_api_require_converged(solution);
  const FvpResult *row = find_row(&solution->results, quantity, name);
  if ((row && !row->word && !row->values) || !strcmp(quantity, "setups")) {
    *value = row ? row->value : solver->n_setups;
    return 0;
  }
  PetscCall(fvp_api_require_converged(solution));
  FVP_REQUIRE(!name, "no region, boundary or probe \"%s\" has a result \"%s\"", name, quantity);
  if (!strncmp(quantity, "error", strlen("error"))) PetscCall(require_exact(solution));
  FVP_REQUIRE(!strcmp(quantity, "volume"), "there is no result \"%s\" of the whole body", quantity);
  *value = solution->whole.volume;
  return 0;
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
  if (!strcmp(name, "error_share")) {
    FVP_REQUIRE(solution->bands, "there is no error_share without bands");
    return fvp_api_export(mesh, layout, 1, solution->bands->shares, values);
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
