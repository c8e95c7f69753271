/* Solves the hybrid scheme's system on the faces.
 *
 * A small system is factorised (factor.h). A large one takes conjugate gradients with a multilevel
 * cycle (cycle.h), whose smoother solves stiff faces together (stiff.h) and whose coarse level is
 * the continuous linear functions (hats.h, coarse.h). If the cycle crawls, and a factor would fit
 * in memory and cost less than the iterations that are left, the system is factorised after all.
 * Either is a PETSc solver with no prefix, so PETSc's options change or replace it. */
#include "operator/hybrid/solver/preconditioner.h"

#include <string.h>

#include "linear/reals.h"
#include "operator/hybrid/solver/cycle.h"

/* Up to this many unknowns, in 2D and in 3D, a factor costs less than a cycle's set-up and a few
 * solves. */
static const PetscInt break_even[] = {[2] = 6000, [3] = 3000};

/* A factor is considered after this many iterations, and again after each doubling. */
enum { FIRST_PATIENCE = 80, MOST_ITERATIONS = 2560 };

/* A factor of n rows and e entries takes as long as  e^2 / n  times this many entries of the matrix
 * take in one iteration. */
static const double factor_cost = 0.15;

static const PetscReal rough_fall = 0.1;

typedef struct {
  FvpPreconditioner base;
  FvpFaceMatrix matrix;
  FvpFactor factor;
  FvpCycle cycle;
  FvpLibrarySolver library;
  PetscBool may_switch; /* from the cycle to a factor */
  PetscBool own_fall;   /* PETSc's options leave the tolerance to us */
  PetscInt patience;
  PetscReal *right_side; /* [n_unknowns] */
} Solver;

static PetscErrorCode precondition(PC pc, Vec from, Vec to) {
  Solver *solver;
  const PetscReal *b;
  PetscReal *x;

  PetscCall(PCShellGetContext(pc, &solver));
  PetscCall(VecGetArrayRead(from, &b));
  PetscCall(VecGetArrayWrite(to, &x));
  PetscCall(solver->factor.factor ? fvp_factor_solve(&solver->factor, b, x)
                                  : fvp_cycle_apply(&solver->cycle, b, x));
  PetscCall(VecRestoreArrayWrite(to, &x));
  return VecRestoreArrayRead(from, &b);
}

static PetscErrorCode has_option(const char *name, PetscBool *given) {
  return PetscOptionsHasName(NULL, NULL, name, given);
}

/* Reads back what PETSc's options made of the method. */
static PetscErrorCode describe(Solver *solver, const FvpMethod *ours) {
  const char *name = solver->factor.factor ? "direct" : ours->precondition ? "amg" : "ilu";
  PetscBool users_norm, users_fall;
  KSPType ksp_type;
  PCType pc_type;
  PC pc;

  PetscCall(KSPGetPC(solver->library.ksp, &pc));
  PetscCall(KSPGetType(solver->library.ksp, &ksp_type));
  PetscCall(PCGetType(pc, &pc_type));
  PetscCall(has_option("-ksp_norm_type", &users_norm));
  PetscCall(has_option("-ksp_rtol", &users_fall));
  if (!strcmp(ksp_type, KSPCG) && !users_norm)
    PetscCall(KSPSetNormType(solver->library.ksp, KSP_NORM_NATURAL));
  if (ours->precondition) PetscCall(PCShellSetName(pc, name));
  solver->own_fall = !users_fall;
  solver->base.rough = !solver->factor.factor;
  solver->base.cycle_bytes = solver->cycle.bytes;
  const PetscBool our_pc = !strcmp(pc_type, ours->pc_type);
  if (our_pc && !strcmp(ksp_type, ours->ksp_type))
    snprintf(solver->base.name, sizeof solver->base.name, "%s", name);
  else
    snprintf(solver->base.name, sizeof solver->base.name, "%s + %s", ksp_type,
             our_pc ? name : pc_type);
  return 0;
}

/* With the factor or the cycle, or else with one of PETSc's own on the assembled matrix. */
static PetscErrorCode make_library_solver(Solver *solver) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;
  const PetscBool ours = solver->factor.factor || solver->cycle.matrix;
  const FvpMethod method = {.prefix = "",
                            .ksp_type = solver->factor.factor ? KSPPREONLY : KSPCG,
                            .pc_type = ours ? PCSHELL : PCBJACOBI,
                            .rtol = rough_fall,
                            .precondition = ours ? precondition : NULL,
                            .context = solver};

  fvp_library_solver_clear(&solver->library);
  PetscCall(ours ? fvp_face_matrix_wrap(&solver->matrix, &matrix)
                 : fvp_face_matrix_assemble(&solver->matrix, &matrix));
  PetscCall(fvp_library_solver_for(matrix, method, &solver->library));
  return describe(solver, &method);
}

/* Factorises the whole matrix, if the factor has at most `most_entries` and fits. */
static PetscErrorCode try_factor(Solver *solver, double most_entries) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;
  double room;

  PetscCall(fvp_factor_room(solver->matrix.comm, &room));
  most_entries = fmin(most_entries, room);
  if (solver->factor.n_entries > most_entries) return 0;
  fvp_factor_clear(&solver->factor);
  PetscCall(fvp_face_matrix_assemble(&solver->matrix, &matrix));
  return fvp_factor_create(matrix, most_entries, &solver->factor);
}

static PetscErrorCode choose_method(Solver *solver, FvpPreconditionerRequest request) {
  const FvpOperator *discrete = solver->base.discrete;
  const FvpLinear linear = discrete->settings.linear;
  const PetscInt n = discrete->unknowns.n_global;
  PetscBool users_own, users_limit;

  PetscCall(has_option("-pc_type", &users_own));
  PetscCall(has_option("-ksp_max_it", &users_limit));
  if (users_own || linear == FVP_LINEAR_ILU) return make_library_solver(solver);
  const PetscBool free_choice = linear == FVP_LINEAR_AUTO;
  if (request.factorised || (free_choice && n <= break_even[discrete->problem->mesh->dim]))
    PetscCall(try_factor(solver, INFINITY));
  if (!solver->factor.factor) {
    PetscCall(fvp_cycle_create(&solver->matrix, request.scales, &solver->cycle));
    solver->may_switch = free_choice && !users_limit;
    solver->patience = FIRST_PATIENCE;
  }
  return make_library_solver(solver);
}

static void destroy(Solver **solver) {
  if (*solver) fvp_hybrid_preconditioner_destroy(&(*solver)->base);
}

PetscErrorCode fvp_hybrid_preconditioner_create(const FvpOperator *discrete,
                                                FvpPreconditionerRequest request,
                                                FvpPreconditioner **preconditioner) {
  FVP_OWNED(destroy) Solver *solver = NULL;
  const PetscInt n = discrete->unknowns.n_unknowns;

  FVP_CALLOC(1, &solver);
  solver->base.discrete = discrete;
  PetscCall(fvp_face_matrix_create((const FvpHybrid *)discrete, request, &solver->matrix));
  snprintf(solver->base.name, sizeof solver->base.name, "direct");
  if (discrete->unknowns.n_global > 0) PetscCall(choose_method(solver, request));
  PetscReal *weights = solver->base.weights = FVP_TAKE(&solver->matrix.diagonal);
  for (PetscInt i = 0; i < n; i++) weights[i] = 1 / sqrt(weights[i]);
  FVP_ALLOC(n, &solver->right_side);
  *preconditioner = FVP_TAKE(&solver);
  return 0;
}

void fvp_hybrid_preconditioner_destroy(FvpPreconditioner *preconditioner) {
  Solver *solver = (Solver *)preconditioner;

  if (!solver) return;
  fvp_library_solver_clear(&solver->library);
  fvp_cycle_clear(&solver->cycle);
  fvp_factor_clear(&solver->factor);
  fvp_face_matrix_clear(&solver->matrix);
  free(solver->base.weights);
  free(solver->right_side);
  free(solver);
}

/* Solves from `right_side`, and tells whether the iterations ran out or broke down. */
static PetscErrorCode iterate(Solver *solver, PetscReal fall, PetscReal *step, PetscBool *stalled) {
  KSP ksp = solver->library.ksp;
  KSPConvergedReason reason;
  PetscInt n_iterations;

  PetscCall(KSPSetTolerances(ksp, solver->own_fall ? fall : PETSC_DEFAULT, PETSC_DEFAULT,
                             PETSC_DEFAULT, solver->may_switch ? solver->patience : PETSC_DEFAULT));
  PetscCall(fvp_library_solver_apply(&solver->library, solver->right_side, step));
  PetscCall(KSPGetIterationNumber(ksp, &n_iterations));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  solver->base.n_iterations += n_iterations;
  *stalled = reason < 0;
  return 0;
}

/* At least as many iterations again are still to come, and later solves would take twice that. */
static PetscErrorCode consider_factor(Solver *solver) {
  const double n = solver->base.discrete->unknowns.n_global;
  const double work = 4.0 * solver->patience * solver->matrix.n_entries;
  const PetscBool last = solver->patience >= MOST_ITERATIONS;

  PetscCall(try_factor(solver, last ? INFINITY : sqrt(work * n / factor_cost)));
  solver->patience = PetscMin(2 * solver->patience, MOST_ITERATIONS);
  if (!solver->factor.factor) return 0;
  solver->may_switch = PETSC_FALSE;
  fvp_cycle_clear(&solver->cycle);
  return make_library_solver(solver);
}

PetscErrorCode fvp_hybrid_precondition(FvpPreconditioner *preconditioner, PetscReal fall,
                                       const PetscReal *rows, PetscReal *step) {
  Solver *solver = (Solver *)preconditioner;
  const PetscInt n = preconditioner->discrete->unknowns.n_unknowns;
  PetscReal largest;
  PetscBool stalled;

  PetscCall(fvp_reals_largest(solver->matrix.comm, n, rows, &largest));
  if (!(largest > 0)) {
    for (PetscInt i = 0; i < n; i++) step[i] = largest;
    return 0;
  }
  for (PetscInt i = 0; i < n; i++) solver->right_side[i] = rows[i] / largest;
  if (!(fall > 0)) fall = rough_fall;
  PetscCall(iterate(solver, fmin(fall, 0.9), step, &stalled));
  if (stalled && solver->may_switch) {
    PetscCall(consider_factor(solver));
    if (solver->factor.factor) PetscCall(iterate(solver, fmin(fall, 0.9), step, &stalled));
  }
  fvp_dense_scale(n, largest * solver->matrix.unit, step);
  return 0;
}
