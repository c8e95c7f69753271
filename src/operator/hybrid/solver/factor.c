#include "operator/hybrid/solver/factor.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "linear/loan.h"

/* An entry takes 8 bytes, and about as much again in indices and work space. */
static const double bytes_an_entry = 16, share_of_memory = 0.5;

/* The diagonal is raised by this fraction, and then by a hundred times as much each time. */
static const PetscReal first_lift = 1e-14;
enum { MOST_LIFTS = 7, NAME_SIZE = 64 };

PetscErrorCode fvp_factor_room(MPI_Comm comm, double *n_entries) {
  const double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);

  *n_entries = PetscMin(share_of_memory * bytes / bytes_an_entry, 0.5 * (double)PETSC_MAX_INT);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, n_entries, 1, MPI_DOUBLE, MPI_MIN, comm));
  return 0;
}

/* Leaves the name empty if no package takes the matrix as it is spread. */
static PetscErrorCode choose_package(Mat matrix, char name[NAME_SIZE]) {
  const char *const packages[] = {name, MATSOLVERCHOLMOD, MATSOLVERMUMPS, MATSOLVERPETSC};
  PetscBool given, available = PETSC_FALSE;

  PetscCall(
      PetscOptionsGetString(NULL, NULL, "-pc_factor_mat_solver_type", name, NAME_SIZE, &given));
  for (size_t i = !given; i < sizeof packages / sizeof *packages; i++) {
    PetscCall(MatGetFactorAvailable(matrix, packages[i], MAT_FACTOR_CHOLESKY, &available));
    if (available) return i ? PetscStrncpy(name, packages[i], NAME_SIZE) : 0;
    if (!i) break;
  }
  PetscMPIInt n_ranks;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)matrix), &n_ranks));
  FVP_REQUIRE(n_ranks > 1,
              "-pc_factor_mat_solver_type: this PETSc has no Cholesky factor by \"%s\"", name);
  *name = '\0';
  return 0;
}

static PetscErrorCode analyse(Mat matrix, const char *package, MatFactorInfo *info,
                              FvpFactor *factor) {
  FVP_OWNED(ISDestroy) IS rows = NULL, columns = NULL;
  MatInfo counts;

  PetscCall(MatGetFactor(matrix, package, MAT_FACTOR_CHOLESKY, &factor->factor));
  if (!strcmp(package, MATSOLVERPETSC))
    PetscCall(MatGetOrdering(matrix, MATORDERINGND, &rows, &columns));
  PetscCall(MatCholeskyFactorSymbolic(factor->factor, matrix, rows, info));
  PetscCall(MatGetInfo(factor->factor, MAT_GLOBAL_MAX, &counts));
  /* MUMPS gives large counts in negative millions. */
  factor->n_entries = counts.nz_allocated < 0 ? -1e6 * counts.nz_allocated : counts.nz_allocated;
  return 0;
}

static PetscErrorCode lift_diagonal(Mat matrix, PetscReal lift) {
  FVP_OWNED(VecDestroy) Vec diagonal = NULL;

  PetscCall(MatCreateVecs(matrix, &diagonal, NULL));
  PetscCall(MatGetDiagonal(matrix, diagonal));
  PetscCall(VecScale(diagonal, lift));
  return MatDiagonalSet(matrix, diagonal, ADD_VALUES);
}

/* Changes one of OpenMP's settings, if it is loaded, and returns the old value. */
static int swap_setting(const char *getter, const char *setter, int value) {
  int (*get)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, getter);
  void (*set)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, setter);

  if (!get || !set) return value;
  const int old = get();
  set(value);
  return old;
}

/* CHOLMOD asks OpenMP for four threads whatever OMP_NUM_THREADS says, and they spin on the cores of
 * other ranks. So its regions are made serial for the while. The number of threads must say so too,
 * or an OpenBLAS built on OpenMP waits for ever for threads that it does not get. */
static PetscErrorCode factorise_on_one_thread(Mat factor, Mat matrix, const MatFactorInfo *info) {
  const int levels = swap_setting("omp_get_max_active_levels", "omp_set_max_active_levels", 0);
  const int threads = swap_setting("omp_get_max_threads", "omp_set_num_threads", 1);
  const PetscErrorCode code = MatCholeskyFactorNumeric(factor, matrix, info);

  swap_setting("omp_get_max_threads", "omp_set_num_threads", threads);
  swap_setting("omp_get_max_active_levels", "omp_set_max_active_levels", levels);
  return code;
}

static PetscErrorCode factorise(Mat matrix, const char *package, double most_entries,
                                FvpFactor *factor) {
  MatFactorError error;
  MatFactorInfo info;
  FVP_OWNED(fvp_loan_clear) FvpLoan silence = {0}; /* CHOLMOD would print into the results */

  PetscCall(fvp_loan_option("", "mat_cholmod_print", "0", &silence));
  PetscCall(MatFactorInfoInitialize(&info));
  info.fill = 5;
  for (int attempt = 0; attempt <= MOST_LIFTS; attempt++) {
    if (attempt) PetscCall(lift_diagonal(matrix, first_lift * pow(100, attempt - 1)));
    PetscCall(analyse(matrix, package, &info, factor));
    if (factor->n_entries > most_entries) return MatDestroy(&factor->factor);
    PetscCall(factorise_on_one_thread(factor->factor, matrix, &info));
    PetscCall(MatFactorGetError(factor->factor, &error));
    if (error == MAT_FACTOR_NOERROR) return 0;
    PetscCall(MatDestroy(&factor->factor));
    if (error == MAT_FACTOR_OUTMEMORY) break;
  }
  factor->n_entries = INFINITY;
  return 0;
}

PetscErrorCode fvp_factor_create(Mat matrix, double most_entries, FvpFactor *factor) {
  FVP_OWNED(MatDestroy) Mat copy = NULL;
  char package[NAME_SIZE] = "";
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscMPIInt n_ranks;
  PetscInt n;

  PetscCall(MatGetLocalSize(matrix, &n, NULL));
  PetscCall(VecCreateMPIWithArray(comm, 1, n, PETSC_DECIDE, NULL, &factor->right_side));
  PetscCall(VecCreateMPIWithArray(comm, 1, n, PETSC_DECIDE, NULL, &factor->solution));
  PetscCall(choose_package(matrix, package));
  if (*package) return factorise(matrix, package, most_entries, factor);

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  PetscCall(MatCreateRedundantMatrix(matrix, n_ranks, PETSC_COMM_SELF, MAT_INITIAL_MATRIX, &copy));
  PetscCall(MatSetOption(copy, MAT_SPD, PETSC_TRUE));
  PetscCall(VecScatterCreateToAll(factor->right_side, &factor->to_all, &factor->whole_right_side));
  PetscCall(VecDuplicate(factor->whole_right_side, &factor->whole_solution));
  PetscCall(choose_package(copy, package));
  return factorise(copy, package, most_entries / n_ranks, factor);
}

void fvp_factor_clear(FvpFactor *factor) {
  (void)MatDestroy(&factor->factor);
  (void)VecDestroy(&factor->right_side);
  (void)VecDestroy(&factor->solution);
  (void)VecScatterDestroy(&factor->to_all);
  (void)VecDestroy(&factor->whole_right_side);
  (void)VecDestroy(&factor->whole_solution);
}

static PetscErrorCode solve(const FvpFactor *factor, Vec right_side, Vec solution) {
  VecScatter to_all = factor->to_all;
  Vec whole = factor->whole_right_side;

  if (!to_all) return MatSolve(factor->factor, right_side, solution);
  PetscCall(VecScatterBegin(to_all, right_side, whole, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterEnd(to_all, right_side, whole, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(MatSolve(factor->factor, whole, factor->whole_solution));
  whole = factor->whole_solution;
  PetscCall(VecScatterBegin(to_all, whole, solution, INSERT_VALUES, SCATTER_REVERSE_LOCAL));
  return VecScatterEnd(to_all, whole, solution, INSERT_VALUES, SCATTER_REVERSE_LOCAL);
}

PetscErrorCode fvp_factor_solve(const FvpFactor *factor, const PetscReal *right_side,
                                PetscReal *solution) {
  PetscCall(VecPlaceArray(factor->right_side, right_side));
  PetscCall(VecPlaceArray(factor->solution, solution));
  PetscCall(solve(factor, factor->right_side, factor->solution));
  PetscCall(VecResetArray(factor->right_side));
  return VecResetArray(factor->solution);
}
