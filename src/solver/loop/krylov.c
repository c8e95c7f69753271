#include "solver/loop/krylov.h"

#include "base/inline.h"

/* A cycle keeps two vectors an iteration. It starts short, or as long as fits `free_reals`, and
 * grows only on problems that need it. */
enum { SHORT_CYCLE = 7, LONG_CYCLE = 80, LONGEST_CYCLE = 500 };
static const PetscReal free_reals = 4e6, most_reals = 1e8;

/* Orthomin is tried first from this many unknowns, where FGMRES's vectors leave the cache. */
enum { LEAST_FOR_ORTHOMIN = 100000 };

/* Multiplies or divides rows by their weights. `to` may be `from`. */
FVP_INLINE void weigh(const FvpKrylov *krylov, const PetscBool divide, const PetscReal *from,
                      PetscReal *to) {
  for (PetscInt i = 0; i < krylov->system->unknowns.n_unknowns; i++) {
    const PetscReal weight = fvp_cycle_weight(&krylov->task, i);
    to[i] = divide ? from[i] / weight : from[i] * weight;
  }
}

static PetscErrorCode multiply(Mat matrix, Vec step, Vec fall) {
  FvpKrylov *krylov;
  const PetscReal *from;
  PetscReal *to;

  PetscCall(MatShellGetContext(matrix, &krylov));
  PetscCall(VecGetArrayRead(step, &from));
  PetscCall(VecGetArrayWrite(fall, &to));
  PetscCall(fvp_system_multiply(krylov->system, krylov->task.stage, from, to));
  weigh(krylov, PETSC_FALSE, to, to);
  PetscCall(VecRestoreArrayWrite(fall, &to));
  return VecRestoreArrayRead(step, &from);
}

static PetscErrorCode precondition(PC pc, Vec residual, Vec step) {
  FvpKrylov *krylov;
  const PetscReal *from;
  PetscReal *to;

  PetscCall(PCShellGetContext(pc, &krylov));
  const FvpKrylovTask *task = &krylov->task;
  PetscCall(VecGetArrayRead(residual, &from));
  PetscCall(VecGetArrayWrite(step, &to));
  if (krylov->first_scale > 0) {
    for (PetscInt i = 0; i < krylov->system->unknowns.n_unknowns; i++)
      to[i] = krylov->first_scale * task->step[i];
    krylov->first_scale = 0;
  } else {
    weigh(krylov, PETSC_TRUE, from, task->step);
    PetscCall(fvp_sets_balance(&krylov->system->bodies.levels, task->step));
    PetscCall(fvp_system_step(krylov->system, task->stage, 0, task->step, to));
  }
  PetscCall(VecRestoreArrayWrite(step, &to));
  return VecRestoreArrayRead(residual, &from);
}

static PetscErrorCode monitor(KSP ksp, PetscInt iteration, PetscReal norm, void *context) {
  FvpKrylov *krylov = context;

  (void)ksp;
  if (iteration > 0) return krylov->task.listener(norm / krylov->first_norm, krylov->task.context);
  krylov->first_norm = norm;
  return 0;
}

/* Unless the test itself ends a cycle, FGMRES takes one more product, for a restart that never
 * comes. */
static PetscErrorCode test(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason,
                           void *context) {
  PetscInt most;

  PetscCall(KSPConvergedDefault(ksp, iteration, norm, reason, context));
  PetscCall(KSPGetTolerances(ksp, NULL, NULL, NULL, &most));
  if (*reason == KSP_CONVERGED_ITERATING && iteration >= most) *reason = KSP_DIVERGED_ITS;
  return 0;
}

static PetscErrorCode choose_lengths(FvpKrylov *krylov, Mat matrix) {
  PetscInt n_global;
  PetscBool given;

  PetscCall(MatGetSize(matrix, &n_global, NULL));
  const PetscReal reals = 2.0 * n_global;
  krylov->length = (PetscInt)PetscClipInterval(free_reals / reals, SHORT_CYCLE, LONG_CYCLE);
  krylov->longest = (PetscInt)PetscClipInterval(most_reals / reals, LONG_CYCLE, LONGEST_CYCLE);
  PetscCall(PetscOptionsGetInt(NULL, "outer_", "-ksp_gmres_restart", &krylov->length, &given));
  if (given) krylov->longest = krylov->length;
  return PetscOptionsGetReal(NULL, "outer_", "-ksp_rtol", &krylov->user_rtol, NULL);
}

static PetscErrorCode create_ksp(FvpKrylov *krylov) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;
  const FvpSystem *system = krylov->system;
  MPI_Comm comm = system->mesh->comm;
  const PetscInt n = system->unknowns.n_unknowns;
  void *test_context;
  PC pc;

  fvp_orthomin_clear(&krylov->orthomin);
  PetscCall(MatCreateShell(comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE, krylov, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(VecCreateMPIWithArray(comm, 1, n, PETSC_DECIDE, NULL, &krylov->rows));
  PetscCall(VecCreateMPI(comm, n, PETSC_DECIDE, &krylov->correction));
  PetscCall(choose_lengths(krylov, matrix));
  PetscCall(KSPCreate(comm, &krylov->ksp));
  PetscCall(KSPSetOptionsPrefix(krylov->ksp, "outer_"));
  PetscCall(KSPSetOperators(krylov->ksp, matrix, matrix));
  PetscCall(KSPSetType(krylov->ksp, KSPFGMRES));
  PetscCall(KSPGMRESSetRestart(krylov->ksp, krylov->length));
  PetscCall(KSPGetPC(krylov->ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, krylov));
  PetscCall(PCShellSetApply(pc, precondition));
  PetscCall(PCShellSetName(pc, "one deferred correction"));
  PetscCall(KSPMonitorSet(krylov->ksp, monitor, krylov, NULL));
  PetscCall(KSPConvergedDefaultCreate(&test_context));
  PetscCall(KSPSetConvergenceTest(krylov->ksp, test, test_context, KSPConvergedDefaultDestroy));
  PetscCall(KSPSetFromOptions(krylov->ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)krylov->ksp, KSPFGMRES, &krylov->is_gmres));
  if (!krylov->is_gmres) krylov->length = krylov->longest;
  return 0;
}

PetscErrorCode fvp_krylov_create(FvpSystem *system, FvpKrylov *krylov) {
  char *options;

  *krylov = (FvpKrylov){.system = system};
  if (system->unknowns.n_global < LEAST_FOR_ORTHOMIN) return create_ksp(krylov);
  PetscCall(PetscOptionsGetAll(NULL, &options));
  const PetscBool users_own = strstr(options, "-outer_") != NULL;
  PetscCall(PetscFree(options));
  return users_own ? create_ksp(krylov) : 0;
}

void fvp_krylov_clear(FvpKrylov *krylov) {
  fvp_orthomin_clear(&krylov->orthomin);
  (void)KSPDestroy(&krylov->ksp);
  (void)VecDestroy(&krylov->rows);
  (void)VecDestroy(&krylov->correction);
}

PetscErrorCode fvp_krylov_lengthen(FvpKrylov *krylov) {
  if (!krylov->ksp) PetscCall(create_ksp(krylov));
  if (krylov->length == krylov->longest) return 0;
  krylov->length = PetscMin(2 * krylov->length, krylov->longest);
  return KSPGMRESSetRestart(krylov->ksp, krylov->length);
}

/* FGMRES first preconditions its normalised right side, for which the step is at hand; other
 * methods may not. */
static PetscErrorCode run_ksp(FvpKrylov *krylov, FvpKrylovTask task, PetscBool *finished) {
  KSPConvergedReason reason;
  const PetscReal *correction;
  PetscReal norm;

  krylov->task = task;
  weigh(krylov, PETSC_FALSE, task.rows, task.rows);
  PetscCall(VecPlaceArray(krylov->rows, task.rows));
  PetscCall(VecNormalize(krylov->rows, &norm));
  krylov->first_scale = krylov->is_gmres ? 1 / norm : 0;
  PetscCall(KSPSetTolerances(krylov->ksp, krylov->user_rtol > 0 ? krylov->user_rtol : task.fall,
                             PETSC_DEFAULT, PETSC_DEFAULT,
                             PetscMin(krylov->length, task.most_iterations)));
  PetscCall(KSPSolve(krylov->ksp, krylov->rows, krylov->correction));
  PetscCall(VecResetArray(krylov->rows));
  PetscCall(KSPGetConvergedReason(krylov->ksp, &reason));
  *finished = reason != KSP_DIVERGED_ITS;
  PetscCall(VecGetArrayRead(krylov->correction, &correction));
  for (PetscInt i = 0; i < krylov->system->unknowns.n_unknowns; i++)
    task.step[i] = norm * correction[i];
  return VecRestoreArrayRead(krylov->correction, &correction);
}

PetscErrorCode fvp_krylov_cycle(FvpKrylov *krylov, FvpKrylovTask task, PetscBool *finished) {
  PetscCall(krylov->ksp ? run_ksp(krylov, task, finished)
                        : fvp_orthomin_cycle(&krylov->orthomin, &task, finished));
  return fvp_sets_flatten(&task.stage->islands, task.step);
}
