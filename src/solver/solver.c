#include "solver/solver.h"

#include "operator/cell/advice.h"
#include "results/bounds.h"
#include "results/sample.h"
#include "results/totals.h"
#include "solver/mismatch.h"
#include "solver/outer.h"

struct FvpSolver {
  FvpSettings settings;
  FvpSystem system;
  FvpProbes probes;
  PetscInt n_reduced;
  FvpNotes notes;
};

PetscErrorCode fvp_solver_create(const FvpProblem *problem, const FvpSettings *settings,
                                 FvpSolver **solver) {
  FVP_OWNED(fvp_solver_destroy) FvpSolver *made = NULL;

  FVP_CALLOC(1, &made);
  made->settings = *settings;
  PetscCall(fvp_probes_locate(problem, &made->probes));
  PetscCall(fvp_system_create(problem, settings, &made->system));
  PetscCallMPI(MPI_Allreduce(&made->system.discrete.stencil.n_reduced, &made->n_reduced, 1,
                             MPIU_INT, MPI_SUM, problem->mesh->comm));
  PetscCall(fvp_advice_give(&made->system.discrete, made->n_reduced, &made->notes));
  *solver = FVP_TAKE(&made);
  return 0;
}

void fvp_solver_destroy(FvpSolver **solver) {
  FvpSolver *old = FVP_TAKE(solver);

  if (!old) return;
  fvp_system_clear(&old->system);
  fvp_probes_clear(&old->probes);
  fvp_notes_clear(&old->notes);
  free(old);
}

static PetscErrorCode take_fields(const FvpSystem *system, FvpSolution *solution) {
  const FvpOperator *discrete = &system->discrete;
  const FvpMesh *mesh = discrete->mesh;

  FVP_ALLOC(mesh->n_owned, &solution->phi);
  FVP_ALLOC(mesh->n_owned, &solution->gradient);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscBool held = fvp_bodies_of(&system->bodies, c) < 0;
    solution->phi[c] = discrete->field[c] + (held ? discrete->forcing.reference : 0);
  }
  return fvp_stencil_export(&discrete->stencil, discrete->field, discrete->gradient,
                            solution->gradient);
}

static PetscErrorCode subtract_exact(const FvpProblem *problem, FvpSolution *solution) {
  const FvpMesh *mesh = problem->mesh;

  FVP_ALLOC(mesh->n_owned, &solution->error);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal exact;
    PetscCall(fvp_function_evaluate(problem->spec->exact,
                                    fvp_mesh_to_space(mesh, mesh->centroids[c]), &exact));
    solution->error[c] = solution->phi[c] - exact;
  }
  return 0;
}

/* On a floating body the exact solution is as free of a constant as phi is. */
static PetscErrorCode measure_error(const FvpSystem *system, FvpSolution *solution) {
  const FvpProblem *problem = system->discrete.problem;

  if (!problem->spec->exact) return 0;
  FVP_TOGETHER(problem->mesh->comm, subtract_exact(problem, solution));
  PetscCall(fvp_bodies_centre(&system->bodies, solution->error));
  return fvp_solution_norms(problem->mesh, solution->error, &solution->norms);
}

/* The cell test has units: it bounds the flow that is unaccounted for by its value times the
 * volume. */
static PetscReal precision_of(const FvpSolver *solver, const FvpSolution *solution) {
  if (solver->settings.cell_tol == 0) return fmax(solution->tol, solution->residual);
  return fmin(1, solution->tol * solver->system.discrete.mesh->volume / solution->flow);
}

static PetscErrorCode take_results(const FvpSolver *solver, FvpSolution *solution) {
  PetscCall(take_fields(&solver->system, solution));
  PetscCall(measure_error(&solver->system, solution));
  if (!solution->converged) return 0;
  PetscCall(fvp_totals_compute(&solver->system.discrete, solution));
  PetscCall(fvp_bounds_check(&solver->system.discrete, &solver->system.bodies, solution));
  solution->precision = precision_of(solver, solution);
  return fvp_sample_probes(&solver->system.discrete, &solver->probes, solution);
}

/* Hands over the system's counts and times, and restarts those of a solve. */
static PetscErrorCode take_costs(FvpSystem *system, FvpSolution *solution) {
  const FvpLevel *multigrid = system->inner.multigrid;
  double bytes[] = {fvp_operator_bytes(&system->discrete),
                    multigrid ? fvp_multigrid_bytes(multigrid) : 0};

  snprintf(solution->linear, sizeof solution->linear, "%s", system->inner.name);
  solution->inner_iterations = system->inner.n_iterations;
  solution->n_operator_calls = system->n_residuals;
  solution->seconds.stencils = system->seconds.stencils;
  solution->seconds.preconditioner = system->seconds.preconditioner;
  solution->seconds.operator_kernel = system->seconds.residuals;
  solution->seconds.inner_solves = system->seconds.steps;
  solution->seconds.gradient = system->discrete.gradient_seconds;
  system->inner.n_iterations = system->n_residuals = 0;
  system->seconds.residuals = system->seconds.steps = system->discrete.gradient_seconds = 0;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, bytes, 2, MPI_DOUBLE, MPI_SUM, system->discrete.mesh->comm));
  solution->operator_bytes = bytes[0];
  solution->cycle_bytes = bytes[1];
  return 0;
}

PetscErrorCode fvp_solver_solve(FvpSolver *solver, FvpSolution **solution) {
  FVP_OWNED(fvp_solution_destroy) FvpSolution *made = NULL;
  FvpOperator *discrete = &solver->system.discrete;
  const double started = MPI_Wtime();

  FVP_CALLOC(1, &made);
  made->n_reduced = solver->n_reduced;
  PetscCall(fvp_notes_copy(&made->notes, &solver->notes));
  PetscCall(fvp_forcing_evaluate(discrete->problem, discrete->walls, discrete->order,
                                 &discrete->forcing));
  PetscCall(fvp_mismatch_remove(discrete, &solver->system.bodies, &made->notes));
  PetscCall(fvp_outer_solve(&solver->system, &solver->settings, made));
  made->seconds.solve = MPI_Wtime() - started;
  PetscCall(take_results(solver, made));
  made->seconds.results = MPI_Wtime() - started - made->seconds.solve;
  PetscCall(take_costs(&solver->system, made));
  *solution = FVP_TAKE(&made);
  return 0;
}
