/* The K-cycle of Notay and Vassilevski (Numer. Linear Algebra Appl. 15, 2008): a Gauss-Seidel sweep
 * each way, and between them up to two steps of conjugate gradients on the coarse level. */
#include "base/dense.h"
#include "linear/multigrid/sweeps.h"

/* A correction that is constant on each aggregate has too much energy, and so comes out too small.
 * The sweep that follows removes the excess, so it pays to enlarge it. */
static const PetscReal overcorrection = 1.3;

/* The second direction is used if this share of its energy is new. */
static const PetscReal least_novelty = 1e-12;

/* Sums over the rows, for a direction d. */
typedef struct {
  PetscReal energy;  /* d . A d */
  PetscReal drive;   /* d . the right side */
  PetscReal overlap; /* d . the first direction's product */
} Dots;

static PetscErrorCode sum_over_ranks(const FvpLevel *level, Dots *dots) {
  if (level->graph.halo)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, dots, 3, MPIU_REAL, MPI_SUM, level->graph.comm));
  return 0;
}

static PetscErrorCode measure_first(const FvpLevel *level, Dots *dots) {
  const PetscReal *direction = level->solution;
  PetscReal energy = 0, drive = 0;

  PetscCall(fvp_sweep_product(level, direction, level->product));
#pragma omp simd reduction(+ : energy, drive)
  for (PetscInt i = 0; i < level->graph.n_rows; i++) {
    energy += direction[i] * level->product[i];
    drive += direction[i] * level->right_side[i];
  }
  *dots = (Dots){energy, drive, energy};
  return sum_over_ranks(level, dots);
}

/* The second direction's product is never needed, so its energy is summed edge by edge. */
static PetscErrorCode measure_second(const FvpLevel *level, Dots *dots) {
  const PetscReal *direction = level->second;
  PetscReal drive = 0, overlap = 0;

#pragma omp simd reduction(+ : drive, overlap)
  for (PetscInt i = 0; i < level->graph.n_rows; i++) {
    drive += direction[i] * level->right_side[i];
    overlap += direction[i] * level->product[i];
  }
  *dots = (Dots){0, drive, overlap};
  PetscCall(fvp_sweep_energy(level, direction, &dots->energy));
  return sum_over_ranks(level, dots);
}

/* From the level's right side, which it spoils, to its solution. */
static PetscErrorCode solve_coarse(const FvpLevel *level) {
  const PetscInt n = level->graph.n_rows;
  Dots first, second;

  if (!level->coarse) {
    fvp_dense_scale(n, overcorrection, level->right_side);
    return fvp_multigrid_cycle(level, level->right_side, level->solution);
  }
  PetscCall(fvp_multigrid_cycle(level, level->right_side, level->solution));
  PetscCall(measure_first(level, &first));
  if (!(first.energy > 0)) return 0;
  const PetscReal length = first.drive / first.energy;
  fvp_dense_step(n, level->right_side, -length, level->product);
  PetscCall(fvp_multigrid_cycle(level, level->right_side, level->second));
  PetscCall(measure_second(level, &second));

  const PetscReal shared = second.overlap / first.energy;
  const PetscReal energy = second.energy - shared * second.overlap;
  const PetscReal more = energy > least_novelty * second.energy ? second.drive / energy : 0;
  for (PetscInt i = 0; i < n; i++)
    level->solution[i] =
        overcorrection * ((length - more * shared) * level->solution[i] + more * level->second[i]);
  return 0;
}

PetscErrorCode fvp_multigrid_cycle(const FvpLevel *level, const PetscReal *b, PetscReal *x) {
  if (!level->coarse) return fvp_library_solver_apply(&level->bottom, b, x);
  PetscCall(fvp_sweep_down(level, b, x));
  PetscCall(solve_coarse(level->coarse));
  return fvp_sweep_up(level, x);
}

double fvp_multigrid_bytes(const FvpLevel *top) {
  const double real = sizeof(PetscReal), index = sizeof(PetscInt);
  double bytes = 0, n_visits = 1;

  for (const FvpLevel *level = top; level->coarse; level = level->coarse) {
    const double n_rows = level->graph.n_rows;
    const double pass =
        n_rows * 2 * index + (double)level->graph.start[level->graph.n_rows] * sizeof(FvpEdge);
    bytes += n_visits * (2 * pass + n_rows * (6 * real + 2 * index));
    if (level != top) bytes += n_visits * (pass + n_rows * 8 * real);
    n_visits *= 2;
  }
  return bytes;
}
