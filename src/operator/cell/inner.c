#include "operator/cell/inner.h"

#include <string.h>

/* Multigrid is faster than ILU from about 2,000 cells in 2D, and from 5,000 to 15,000 in 3D. Near
 * this many the two differ by milliseconds. */
enum { BREAK_EVEN = 5000 };

/* The reductions asked of a rough solve, under each outer iteration, and of a thorough one. */
static const PetscReal rough_rtol[] = {[FVP_OUTER_KRYLOV] = 5e-2, [FVP_OUTER_PLAIN] = 1e-2};
static const PetscReal thorough_rtol = 1e-5;

static PetscErrorCode precondition(PC pc, Vec from, Vec to) {
  const FvpLevel *multigrid;
  const PetscReal *b;
  PetscReal *x;

  PetscCall(PCShellGetContext(pc, &multigrid));
  PetscCall(VecGetArrayRead(from, &b));
  PetscCall(VecGetArrayWrite(to, &x));
  PetscCall(fvp_multigrid_cycle(multigrid, b, x));
  PetscCall(VecRestoreArrayWrite(to, &x));
  return VecRestoreArrayRead(from, &b);
}

/* Reads back what PETSc's options made of the method. */
static PetscErrorCode describe(FvpInner *inner, const FvpMethod *ours) {
  KSPType ksp_type;
  PCType pc_type;
  PC pc;

  PetscCall(KSPGetPC(inner->library.ksp, &pc));
  PetscCall(KSPGetType(inner->library.ksp, &ksp_type));
  PetscCall(PCGetType(pc, &pc_type));
  PetscCall(KSPGetTolerances(inner->library.ksp, &inner->rtol, NULL, NULL, NULL));
  inner->rough = strcmp(ksp_type, KSPPREONLY) != 0 && inner->rtol > thorough_rtol;
  const PetscBool our_pc = !strcmp(pc_type, ours->pc_type);
  if (our_pc) pc_type = fvp_linear_names[inner->multigrid ? FVP_LINEAR_AMG : FVP_LINEAR_ILU];
  if (our_pc && !strcmp(ksp_type, ours->ksp_type))
    snprintf(inner->name, sizeof inner->name, "%s", pc_type);
  else
    snprintf(inner->name, sizeof inner->name, "%s + %s", ksp_type, pc_type);
  return 0;
}

PetscErrorCode fvp_inner_create(const FvpMesh *mesh, const FvpSettings *settings, FvpGraph *graph,
                                FvpInner *inner) {
  FvpMethod method = {.prefix = "",
                      .ksp_type = KSPCG,
                      .pc_type = graph->halo ? PCBJACOBI : PCILU,
                      .rtol = rough_rtol[settings->outer]};
  const PetscBool large = mesh->n_global_cells > BREAK_EVEN;
  PetscBool users_own;

  PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_type", &users_own));
  if (!users_own &&
      (settings->linear == FVP_LINEAR_AUTO ? large : settings->linear == FVP_LINEAR_AMG)) {
    PetscCall(fvp_multigrid_create(graph, &inner->multigrid));
    graph = &inner->multigrid->graph;
    /* One cycle is all that a Krylov outer loop needs. */
    method.ksp_type = settings->outer == FVP_OUTER_KRYLOV ? KSPPREONLY : KSPFCG;
    method.pc_type = PCSHELL;
    method.precondition = precondition;
    method.context = inner->multigrid;
  }
  PetscCall(fvp_library_solver_create(graph, method, &inner->library));
  return describe(inner, &method);
}

void fvp_inner_clear(FvpInner *inner) {
  fvp_library_solver_clear(&inner->library);
  fvp_multigrid_destroy(&inner->multigrid);
}

PetscErrorCode fvp_inner_solve(FvpInner *inner, PetscBool thorough, const PetscReal *right_side,
                               PetscReal *solution) {
  PetscInt n_iterations;

  PetscCall(KSPSetTolerances(inner->library.ksp, thorough ? thorough_rtol : inner->rtol,
                             PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(fvp_library_solver_apply(&inner->library, right_side, solution));
  PetscCall(KSPGetIterationNumber(inner->library.ksp, &n_iterations));
  inner->n_iterations += n_iterations;
  return 0;
}
