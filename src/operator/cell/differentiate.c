#include "operator/cell/differentiate.h"

#include <petscksp.h>

#include "gradient/stencil.h"

/* Two rounds of this reduction take an endless scheme to round-off. */
static const PetscReal round_rtol = 1e-8;
enum { N_ROUNDS = 2, MOST_ITERATIONS = 5000 };

typedef struct {
  const FvpMesh *mesh;
  FvpWall *walls;
  FvpStencil stencil;
  PetscReal *data;     /* [n_boundary] */
  PetscReal *field;    /* [slots] */
  PetscReal *zeros;    /* [slots] */
  PetscReal *gradient; /* [n_cells][dim] */
} Work;

static void clear_work(Work *work) {
  free(work->walls);
  fvp_stencil_clear(&work->stencil);
  free(work->data);
  free(work->field);
  free(work->zeros);
  free(work->gradient);
}

/* change = (one sweep from `from`, over `field`) - from */
static PetscErrorCode sweep_change(const Work *work, const PetscReal *field, Vec from, Vec change) {
  const PetscInt n = work->mesh->dim * work->mesh->n_owned;
  const PetscReal *old;
  PetscReal *values;

  PetscCall(VecGetArrayRead(from, &old));
  PetscCall(VecGetArrayWrite(change, &values));
  PetscCall(PetscArraycpy(work->gradient, old, n));
  PetscCall(fvp_stencil_apply(&work->stencil, field, work->gradient));
  for (PetscInt i = 0; i < n; i++) values[i] = work->gradient[i] - old[i];
  PetscCall(VecRestoreArrayWrite(change, &values));
  return VecRestoreArrayRead(from, &old);
}

static PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
  const Work *work;

  PetscCall(MatShellGetContext(matrix, &work));
  return sweep_change(work, work->zeros, from, to);
}

static PetscErrorCode create_ksp(Work *work, KSP *ksp) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;
  const PetscInt n = work->mesh->dim * work->mesh->n_owned;
  PC pc;

  FVP_CALLOC(fvp_mesh_n_slots(work->mesh), &work->zeros);
  PetscCall(
      MatCreateShell(work->mesh->comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE, work, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(KSPCreate(work->mesh->comm, ksp));
  PetscCall(KSPSetOperators(*ksp, matrix, matrix));
  PetscCall(KSPSetType(*ksp, KSPGMRES));
  PetscCall(KSPGetPC(*ksp, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  return KSPSetTolerances(*ksp, round_rtol, 0, PETSC_DEFAULT, MOST_ITERATIONS);
}

/* Sweeps alone diverge on some meshes, so GMRES finds their fixed point. */
static PetscErrorCode converge(Work *work) {
  FVP_OWNED(KSPDestroy) KSP ksp = NULL;
  FVP_OWNED(VecDestroy) Vec gradient = NULL, change = NULL, excess = NULL;
  KSPConvergedReason reason;

  PetscCall(create_ksp(work, &ksp));
  PetscCall(VecCreateMPI(work->mesh->comm, work->mesh->dim * work->mesh->n_owned, PETSC_DETERMINE,
                         &gradient));
  PetscCall(VecDuplicate(gradient, &change));
  PetscCall(VecDuplicate(gradient, &excess));
  for (int round = 0; round < N_ROUNDS; round++) {
    PetscCall(sweep_change(work, work->field, gradient, change));
    PetscCall(KSPSolve(ksp, change, excess));
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    PetscCheck(reason > 0, PETSC_COMM_SELF, FVP_ERR_DIVERGED,
               "%s: the gradient's skewness correction did not converge; use -grad ls",
               work->mesh->cells->source);
    PetscCall(VecAXPY(gradient, -1, excess));
  }
  return sweep_change(work, work->field, gradient, change);
}

static PetscErrorCode build_stencil(const FvpProblem *problem, const FvpGradientChoice *choice,
                                    Work *work) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *patch = NULL;
  const FvpMesh *mesh = work->mesh;

  FVP_ALLOC(fvp_mesh_n_slots(mesh), &work->field);
  FVP_CALLOC((size_t)mesh->dim * mesh->n_cells, &work->gradient);
  PetscCall(fvp_patch_create(problem, work->walls, choice, &patch));
  PetscCall(fvp_stencil_begin(mesh, choice, PETSC_TRUE, &work->stencil));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscCall(fvp_patch_build(patch, c));
    PetscCall(fvp_stencil_append(&work->stencil, patch));
  }
  return 0;
}

PetscErrorCode fvp_differentiate_between(const FvpProblem *problem, FvpWall **walls,
                                         const FvpGradientChoice *choice, const PetscReal *phi,
                                         FvpVector *gradient) {
  FVP_OWNED(clear_work) Work work = {.mesh = problem->mesh, .walls = FVP_TAKE(walls)};
  const FvpMesh *mesh = problem->mesh;

  FVP_TOGETHER(mesh->comm, build_stencil(problem, choice, &work));
  FVP_ALLOC(mesh->n_boundary, &work.data);
  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    work.data[b] = fvp_link_wall_datum(problem, work.walls, b, 0);
  PetscCall(PetscArraycpy(work.field, phi, mesh->n_owned));
  PetscCall(fvp_link_fill_slots(mesh, work.walls, work.data, work.field));
  if (work.stencil.endless)
    PetscCall(converge(&work));
  else
    PetscCall(fvp_stencil_apply(&work.stencil, work.field, work.gradient));
  return fvp_stencil_export(&work.stencil, work.field, work.gradient, gradient);
}

PetscErrorCode fvp_differentiate(const FvpProblem *problem, const FvpGradientChoice *choice,
                                 const PetscReal *phi, FvpVector *gradient) {
  FVP_SCOPED FvpWall *walls = NULL;

  FVP_TOGETHER(problem->mesh->comm, fvp_link_create_walls(problem, &walls));
  return fvp_differentiate_between(problem, &walls, choice, phi, gradient);
}
