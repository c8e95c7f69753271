/* Solving a problem that the caller may change from one solve to the next. */
#include "api/handles.h"
#include "run/defaults.h"

void fvpoisson_solver_destroy(FvpoissonSolver **solver) {
  if (!solver || !*solver) return;
  fvp_solution_destroy(&(*solver)->solution);
  fvp_model_destroy(&(*solver)->model);
  fvp_mesh_destroy(&(*solver)->deeper);
  PetscOptionsDestroy(&(*solver)->options);
  fvp_memory_release(solver);
}

static PetscErrorCode create(const FvpoissonMesh *mesh, const FvpoissonProblem *problem,
                             FvpoissonSolver **solver) {
  FVP_OWNED(fvpoisson_solver_destroy) FvpoissonSolver *made = NULL;

  FVP_API_REQUIRE(problem);
  FVP_API_REQUIRE(solver);
  FVP_ALLOC(1, &made);
  *made = (FvpoissonSolver){.library = mesh->library, .mesh = mesh, .problem = problem};
  PetscCall(fvp_defaults_settings(problem->spec, &made->settings));
  made->settings.journal = &made->journal;
  PetscCall(PetscOptionsCreate(&made->options));
  *solver = FVP_TAKE(&made);
  return 0;
}

FvpoissonStatus fvpoisson_solver_create(const FvpoissonMesh *mesh, const FvpoissonProblem *problem,
                                        FvpoissonSolver **solver) {
  return FVP_API_METHOD(mesh, create(mesh, problem, solver));
}

static PetscErrorCode set(FvpoissonSolver *solver, const char *name, const char *value) {
  FvpSettings settings = solver->settings;

  FVP_API_REQUIRE(name);
  if (*name == '-') {
    PetscCall(PetscOptionsSetValue(solver->options, name, value));
  } else {
    FVP_API_REQUIRE(value);
    PetscCall(fvp_settings_set(&settings, name, value, name));
  }
  solver->settings = settings;
  fvp_model_destroy(&solver->model);
  return 0;
}

FvpoissonStatus fvpoisson_solver_set(FvpoissonSolver *solver, const char *name, const char *value) {
  return FVP_API_METHOD(solver, set(solver, name, value));
}

static PetscErrorCode prepare_and_solve(FvpoissonSolver *solver) {
  const FvpoissonProblem *problem = solver->problem;
  const FvpMesh *mesh = solver->mesh->mesh;

  fvp_solution_destroy(&solver->solution);
  if (!solver->model) {
    PetscCall(fvp_api_deepen(mesh, &solver->settings, &solver->deeper));
    PetscCall(fvp_model_create(solver->deeper ? solver->deeper : mesh, problem->spec,
                               &solver->settings, &solver->model));
  }
  /* A callback's context may have changed, so the data never count as the same. */
  fvp_model_change(solver->model, solver->n_deep_changes == problem->n_deep_changes
                                      ? FVP_CHANGED_DATA
                                      : FVP_CHANGED_PROBLEM);
  solver->n_changes = problem->n_changes;
  solver->n_deep_changes = problem->n_deep_changes;
  const int n_setups = solver->model->n_setups;
  PetscCall(fvp_model_solve(solver->model, &solver->solution));
  solver->n_setups += solver->model->n_setups - n_setups;
  return fvp_journal_tell(&solver->journal, &solver->solution->notes);
}

static PetscErrorCode solve(FvpoissonSolver *solver) {
  PetscCall(PetscOptionsPush(solver->options));
  solver->journal = fvp_journal_open(fvp_api_listener(solver->library));
  const PetscErrorCode code = prepare_and_solve(solver);
  fvp_journal_clear(&solver->journal);
  PetscCall(PetscOptionsPop());
  PetscCall(fvp_api_explain(solver->options, code));
  if (!solver->solution->converged) FVP_FAIL(FVP_ERR_DIVERGED, "%s", solver->solution->failure);
  return 0;
}

FvpoissonStatus fvpoisson_solver_solve(FvpoissonSolver *solver) {
  return FVP_API_METHOD(solver, solve(solver));
}
