#include "solver/system.h"

#include "operator/cell/two_point.h"

static PetscErrorCode create_inner(FvpSystem *system, const FvpSettings *settings) {
  FVP_OWNED(fvp_graph_clear) FvpGraph graph = {0};
  FvpOperator *discrete = &system->discrete;
  const FvpMesh *mesh = discrete->mesh;

  PetscCall(fvp_two_point_create(discrete, &system->bodies, &graph, &system->unit));
  if (discrete->blocks) fvp_memory_release(&discrete->conductances);
  FVP_ALLOC(mesh->n_owned, &system->weights);
  FVP_ALLOC(mesh->n_owned, &system->work);
  fvp_graph_diagonal(&graph, system->weights);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    system->weights[c] = 1 / sqrt(system->unit * system->weights[c]);
  return fvp_inner_create(mesh, settings, &graph, &system->inner);
}

PetscErrorCode fvp_system_create(const FvpProblem *problem, const FvpSettings *settings,
                                 FvpSystem *system) {
  const FvpMesh *mesh = problem->mesh;
  const double started = MPI_Wtime();

  FVP_TOGETHER(mesh->comm, fvp_operator_build(problem, settings, &system->discrete));
  const PetscInt width = system->discrete.stencil.endless ? 1 + mesh->dim : 1;
  FVP_REQUIRE(mesh->n_global_cells < PETSC_MAX_INT / width,
              "%s: with %s the unknowns are more than this PETSc's indices hold; use -grad ls",
              mesh->cells->source, settings->gradient.name);
  system->n_unknowns = width * mesh->n_owned;
  system->seconds.stencils = MPI_Wtime() - started;
  PetscCall(fvp_bodies_find(mesh, system->discrete.walls, &system->bodies));
  PetscCall(create_inner(system, settings));
  system->seconds.preconditioner = MPI_Wtime() - started - system->seconds.stencils;
  return 0;
}

void fvp_system_clear(FvpSystem *system) {
  fvp_operator_clear(&system->discrete);
  fvp_bodies_clear(&system->bodies);
  fvp_inner_clear(&system->inner);
  free(system->weights);
  free(system->work);
  *system = (FvpSystem){0};
}

static inline PetscReal gradient_weight(const FvpSystem *system, PetscInt c) {
  return system->discrete.mesh->thicknesses[c] / system->weights[c];
}

static PetscErrorCode evaluate(FvpSystem *system, PetscBool forced, const PetscReal *unknowns,
                               PetscReal *rows) {
  FvpOperator *discrete = &system->discrete;
  const PetscInt n = discrete->mesh->n_owned, dim = discrete->mesh->dim;
  const PetscReal sign = forced ? 1 : -1;

  PetscCall(PetscArraycpy(discrete->field, unknowns, n));
  PetscCall(PetscArraycpy(discrete->gradient, unknowns + n, system->n_unknowns - n));
  PetscCall(fvp_operator_apply(discrete, forced));
  if (forced) PetscCall(fvp_bodies_balance(&system->bodies, discrete->inflows));
  for (PetscInt c = 0; c < n; c++) rows[c] = sign * system->weights[c] * discrete->inflows[c];
  for (PetscInt c = 0; c < n && discrete->stencil.endless; c++) {
    const PetscReal weight = sign * gradient_weight(system, c);
    for (PetscInt i = dim * c; i < dim * (c + 1); i++)
      rows[n + i] = weight * (discrete->gradient[i] - unknowns[n + i]);
  }
  return 0;
}

static PetscErrorCode apply(FvpSystem *system, PetscBool forced, Vec from, Vec to) {
  const double started = MPI_Wtime();
  const PetscReal *unknowns;
  PetscReal *rows;

  PetscCall(VecGetArrayRead(from, &unknowns));
  PetscCall(VecGetArrayWrite(to, &rows));
  PetscCall(evaluate(system, forced, unknowns, rows));
  PetscCall(VecRestoreArrayWrite(to, &rows));
  PetscCall(VecRestoreArrayRead(from, &unknowns));
  system->seconds.residuals += MPI_Wtime() - started;
  system->n_residuals++;
  return 0;
}

PetscErrorCode fvp_system_residual(FvpSystem *system, Vec unknowns, Vec residual) {
  return apply(system, PETSC_TRUE, unknowns, residual);
}

PetscErrorCode fvp_system_multiply(FvpSystem *system, Vec step, Vec fall) {
  return apply(system, PETSC_FALSE, step, fall);
}

static PetscErrorCode find_step(FvpSystem *system, PetscBool thorough, const PetscReal *rows,
                                PetscReal *step) {
  const PetscInt n = system->discrete.mesh->n_owned, dim = system->discrete.mesh->dim;

  for (PetscInt c = 0; c < n; c++) system->work[c] = rows[c] / (system->weights[c] * system->unit);
  PetscCall(fvp_bodies_balance(&system->bodies, system->work));
  PetscCall(fvp_inner_solve(&system->inner, thorough, system->work, step));
  PetscCall(fvp_bodies_centre(&system->bodies, step));
  for (PetscInt c = 0; c < n && system->discrete.stencil.endless; c++) {
    const PetscReal scale = 1 / gradient_weight(system, c);
    for (PetscInt i = n + dim * c; i < n + dim * (c + 1); i++) step[i] = scale * rows[i];
  }
  return 0;
}

PetscErrorCode fvp_system_step(FvpSystem *system, PetscBool thorough, Vec residual, Vec step) {
  const double started = MPI_Wtime();
  const PetscReal *rows;
  PetscReal *values;

  PetscCall(VecGetArrayRead(residual, &rows));
  PetscCall(VecGetArrayWrite(step, &values));
  PetscCall(find_step(system, thorough, rows, values));
  PetscCall(VecRestoreArrayWrite(step, &values));
  PetscCall(VecRestoreArrayRead(residual, &rows));
  system->seconds.steps += MPI_Wtime() - started;
  return 0;
}
