/* With the steps V and the rows r, the state gains V a, where  (V^T A V) a = V^T r.  The steps are
 * nearly dependent, but a poor guess costs only iterations, so they are not orthogonalised. */
#include "solver/physics/time/subspace.h"

#include "base/dense.h"
#include "linear/reals.h"

enum { SIZE = FVP_SUBSPACE_SIZE };

/* Passes over several vectors take them in blocks, so that the one they share stays in cache. */
enum { BLOCK = 2048 };

/* A step is left out if less than this share of its energy is its own. */
static const PetscReal least_novelty = 1e-8;

/* Unknowns that are no levels have rows of other units, unless the operator is symmetric. */
static PetscErrorCode dots(const FvpSystem *system, int n_vectors, PetscReal *const *vectors,
                           const PetscReal *other, PetscReal *sums) {
  const FvpUnknowns unknowns = system->unknowns;
  const PetscInt n = unknowns.symmetric ? unknowns.n_unknowns : unknowns.n_levels;

  PetscCall(PetscArrayzero(sums, n_vectors));
  for (PetscInt first = 0; first < n; first += BLOCK)
    for (int k = 0; k < n_vectors; k++)
      sums[k] += fvp_dense_dot(PetscMin(BLOCK, n - first), vectors[k] + first, other + first);
  return fvp_reals_sum(system->mesh->comm, n_vectors, sums);
}

static PetscErrorCode update_products(FvpSubspace *space, FvpSystem *system) {
  for (; space->n_current < space->n_kept; space->n_current++) {
    const int k = space->n_current;
    PetscReal column[SIZE];
    PetscCall(fvp_operator_multiply(system->discrete, space->steps[k], space->falls[k]));
    system->costs.n_products++;
    PetscCall(dots(system, k, space->falls, space->steps[k], space->products[k]));
    PetscCall(dots(system, k + 1, space->steps, space->falls[k], column));
    for (int i = 0; i <= k; i++) space->products[i][k] = column[i];
  }
  return 0;
}

/* Replaces the right side with the weights. */
static void eliminate(const FvpSubspace *space, PetscReal *weights) {
  const int n = space->n_kept;
  PetscReal rows[SIZE][SIZE + 1];

  for (int i = 0; i < n; i++) {
    memcpy(rows[i], space->products[i], n * sizeof *weights);
    rows[i][n] = weights[i];
  }
  for (int i = 0; i < n; i++) {
    const PetscBool novel = rows[i][i] > least_novelty * fabs(space->products[i][i]);
    fvp_dense_scale(n + 1, novel ? 1 / rows[i][i] : 0, rows[i]);
    for (int j = 0; j < n; j++)
      if (j != i) fvp_dense_step(n + 1, rows[j], -rows[j][i], rows[i]);
  }
  for (int i = 0; i < n; i++) weights[i] = isfinite(rows[i][n]) ? rows[i][n] : 0;
}

PetscErrorCode fvp_subspace_improve(void *context, FvpSystem *system, FvpAnswer *answer) {
  FvpSubspace *space = context;
  const PetscInt n = system->unknowns.n_unknowns;
  PetscReal weights[SIZE] = {0};

  if (!space->start) FVP_ALLOC(n, &space->start);
  PetscCall(PetscArraycpy(space->start, answer->state.high, n));
  if (space->n_kept) {
    PetscCall(update_products(space, system));
    PetscCall(fvp_operator_residual(system->discrete, answer->load, answer->state, answer->flows));
    system->costs.n_products++;
    PetscCall(dots(system, space->n_kept, space->steps, answer->flows.rows, weights));
    eliminate(space, weights);
  }
  for (PetscInt first = 0; first < n; first += BLOCK)
    for (int k = 0; k < space->n_kept; k++)
      fvp_dense_step(PetscMin(BLOCK, n - first), answer->state.high + first, weights[k],
                     space->steps[k] + first);
  return 0;
}

static void drop_oldest(FvpSubspace *space) {
  PetscReal *step = space->steps[0], *fall = space->falls[0];

  for (int i = 0; i < SIZE - 1; i++) {
    space->steps[i] = space->steps[i + 1];
    space->falls[i] = space->falls[i + 1];
    memcpy(space->products[i], space->products[i + 1] + 1, (SIZE - 1) * sizeof(PetscReal));
  }
  space->steps[SIZE - 1] = step;
  space->falls[SIZE - 1] = fall;
  space->n_kept = space->n_current = SIZE - 1;
}

PetscErrorCode fvp_subspace_learn(FvpSubspace *space, const FvpSystem *system,
                                  const FvpAnswer *answer) {
  const PetscInt n = system->unknowns.n_unknowns;

  if (answer->convergence.n_iterations == 0) return 0;
  if (space->n_kept == SIZE) drop_oldest(space);
  const int k = space->n_kept++;
  if (!space->steps[k]) FVP_ALLOC(n, space->steps + k);
  if (!space->falls[k]) FVP_ALLOC(n, space->falls + k);
  for (PetscInt i = 0; i < n; i++) space->steps[k][i] = answer->state.high[i] - space->start[i];
  return 0;
}

void fvp_subspace_clear(FvpSubspace *space) {
  for (int k = 0; k < SIZE; k++) {
    free(space->steps[k]);
    free(space->falls[k]);
  }
  free(space->start);
  *space = (FvpSubspace){0};
}
