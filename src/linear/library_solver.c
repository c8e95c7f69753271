#include "linear/library_solver.h"

#include "linear/loan.h"

enum { MOST_ITERATIONS = 2000 };

/* The matrix is positive definite, so no pivot is too small. hypre's own defaults take six times as
 * long on tetrahedra. */
static const struct {
  const char *name, *value;
} defaults[] = {{"pc_factor_zeropivot", "1e-300"},
                {"sub_pc_factor_zeropivot", "1e-300"},
                {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
                {"pc_hypre_boomeramg_interp_type", "ext+i"},
                {"pc_hypre_boomeramg_P_max", "4"},
                {"pc_hypre_boomeramg_no_CF", "true"},
                {"pc_hypre_boomeramg_relax_type_down", "SOR/Jacobi"},
                {"pc_hypre_boomeramg_relax_type_up", "backward-SOR/Jacobi"},
                {"pc_hypre_boomeramg_agg_nl", "1"}};

enum { N_DEFAULTS = sizeof defaults / sizeof *defaults };

/* The last default, aggressive coarsening, pays only on the mesh's own matrix. */
static PetscErrorCode set_up(KSP ksp, const char *prefix) {
  FvpLoan loans[N_DEFAULTS] = {0};
  PetscErrorCode code = 0;

  for (int i = 0; !code && i < N_DEFAULTS - (*prefix != '\0'); i++)
    code = fvp_loan_option(prefix, defaults[i].name, defaults[i].value, loans + i);
  if (!code) code = KSPSetFromOptions(ksp);
  if (!code) code = KSPSetUp(ksp);
  if (!code) code = KSPSetUpOnBlocks(ksp);
  for (int i = 0; i < N_DEFAULTS; i++) fvp_loan_clear(loans + i);
  return code;
}

static PetscErrorCode create_ksp(Mat matrix, FvpLibrarySolver *solver) {
  MPI_Comm comm;
  PetscInt n;

  PetscCall(PetscObjectGetComm((PetscObject)matrix, &comm));
  PetscCall(MatGetLocalSize(matrix, &n, NULL));
  PetscCall(VecCreateMPIWithArray(comm, 1, n, PETSC_DECIDE, NULL, &solver->right_side));
  PetscCall(VecCreateMPIWithArray(comm, 1, n, PETSC_DECIDE, NULL, &solver->solution));
  PetscCall(KSPCreate(comm, &solver->ksp));
  return KSPSetOperators(solver->ksp, matrix, matrix);
}

/* MUMPS pivots and works on any ranks. Without it each rank factorises a copy. */
PetscErrorCode fvp_library_solver_factorise(Mat matrix, FvpLibrarySolver *solver) {
  PetscBool has_mumps;
  PC pc;

  PetscCall(create_ksp(matrix, solver));
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "direct_"));
  PetscCall(KSPSetType(solver->ksp, KSPPREONLY));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(MatGetFactorAvailable(matrix, MATSOLVERMUMPS, MAT_FACTOR_LU, &has_mumps));
  PetscCall(PCSetType(pc, has_mumps ? PCLU : PCREDUNDANT));
  if (has_mumps) PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  PetscCall(KSPSetFromOptions(solver->ksp));
  return KSPSetUp(solver->ksp);
}

PetscErrorCode fvp_library_solver_for(Mat matrix, FvpMethod method, FvpLibrarySolver *solver) {
  PC pc;

  PetscCall(create_ksp(matrix, solver));
  if (*method.prefix) PetscCall(KSPSetOptionsPrefix(solver->ksp, method.prefix));
  PetscCall(KSPSetType(solver->ksp, method.ksp_type));
  PetscCall(KSPSetTolerances(solver->ksp, method.rtol, 0, PETSC_MAX_REAL, MOST_ITERATIONS));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(PCSetType(pc, method.pc_type));
  if (method.precondition) {
    PetscCall(PCShellSetContext(pc, method.context));
    PetscCall(PCShellSetApply(pc, method.precondition));
    PetscCall(PCShellSetName(pc, "aggregation multigrid"));
  }
  return set_up(solver->ksp, method.prefix);
}

PetscErrorCode fvp_library_solver_create(const FvpGraph *graph, FvpMethod method,
                                         FvpLibrarySolver *solver) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;

  PetscCall(method.precondition ? fvp_graph_wrap(graph, &matrix)
                                : fvp_graph_assemble(graph, &matrix));
  return fvp_library_solver_for(matrix, method, solver);
}

void fvp_library_solver_clear(FvpLibrarySolver *solver) {
  (void)KSPDestroy(&solver->ksp);
  (void)VecDestroy(&solver->right_side);
  (void)VecDestroy(&solver->solution);
}

PetscErrorCode fvp_library_solver_apply(const FvpLibrarySolver *solver, const PetscReal *right_side,
                                        PetscReal *solution) {
  KSPConvergedReason reason;

  PetscCall(VecPlaceArray(solver->right_side, right_side));
  PetscCall(VecPlaceArray(solver->solution, solution));
  PetscCall(KSPSolve(solver->ksp, solver->right_side, solver->solution));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  if (reason == KSP_DIVERGED_NANORINF || reason == KSP_DIVERGED_PC_FAILED)
    PetscCall(VecSet(solver->solution, INFINITY));
  PetscCall(VecResetArray(solver->right_side));
  return VecResetArray(solver->solution);
}
