/* Solving, and deciding when the set-up can be used again. */
#include "api/handles.h"
#include "run/defaults.h"

void fvpoisson_solver_destroy(FvpoissonSolver **solver) {
  if (!solver || !*solver) return;
  fvp_solution_destroy(&(*solver)->solution);
  fvp_solver_destroy(&(*solver)->solver);
  fvp_problem_destroy(&(*solver)->bound);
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
  fvp_solver_destroy(&solver->solver);
  return 0;
}

FvpoissonStatus fvpoisson_solver_set(FvpoissonSolver *solver, const char *name, const char *value) {
  return FVP_API_METHOD(solver, set(solver, name, value));
}

static PetscErrorCode set_up(FvpoissonSolver *solver) {
  fvp_problem_destroy(&solver->bound);
  PetscCall(fvp_api_deepen(solver->mesh->mesh, &solver->settings, &solver->deeper));
  PetscCall(fvp_problem_create(solver->deeper ? solver->deeper : solver->mesh->mesh,
                               solver->problem->spec, &solver->bound));
  PetscCall(fvp_api_tell(solver->library, &solver->bound->notes));
  PetscCall(fvp_solver_create(solver->bound, &solver->settings, &solver->solver));
  solver->n_deep_changes = solver->problem->n_deep_changes;
  solver->n_setups++;
  return 0;
}

/* Evaluates the conditions again, and finds out whether a callback now gives another h. */
static PetscErrorCode refresh(FvpProblem *problem, int *h_changed) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED PetscReal *h = NULL;

  FVP_ALLOC(mesh->n_boundary, &h);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) h[b] = problem->conditions[b].h;
  PetscCall(fvp_problem_refresh(problem));
  for (PetscInt b = 0; b < mesh->n_boundary; b++) *h_changed |= h[b] != problem->conditions[b].h;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, h_changed, 1, MPI_INT, MPI_LOR, mesh->comm));
  return 0;
}

static PetscErrorCode prepare_and_solve(FvpoissonSolver *solver) {
  int stale = !solver->solver || solver->n_deep_changes != solver->problem->n_deep_changes;

  fvp_solution_destroy(&solver->solution);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stale, 1, MPI_INT, MPI_LOR, solver->mesh->comm));
  if (!stale) PetscCall(refresh(solver->bound, &stale));
  if (stale) {
    fvp_solver_destroy(&solver->solver);
    PetscCall(set_up(solver));
  }
  PetscCall(fvp_solver_solve(solver->solver, &solver->solution));
  solver->n_changes = solver->problem->n_changes;
  solver->n_probes = solver->problem->spec->n_probes;
  return fvp_api_tell(solver->library, &solver->solution->notes);
}

static PetscErrorCode solve(FvpoissonSolver *solver) {
  PetscCall(PetscOptionsPush(solver->options));
  const PetscErrorCode code = prepare_and_solve(solver);
  PetscCall(PetscOptionsPop());
  /* A failure may have left the conditions half evaluated. */
  if (code) fvp_solver_destroy(&solver->solver);
  PetscCall(fvp_api_explain(solver->options, code));
  if (!solver->solution->converged) FVP_FAIL(FVP_ERR_DIVERGED, "%s", solver->solution->failure);
  return 0;
}

FvpoissonStatus fvpoisson_solver_solve(FvpoissonSolver *solver) {
  return FVP_API_METHOD(solver, solve(solver));
}
