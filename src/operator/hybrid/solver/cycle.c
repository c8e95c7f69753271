/* The forward sweep gives  x = D^-1 t  with  t = b - L x,  and leaves the residual  -U x.  The hats
 * add a correction y. The backward sweep from x + y would end at
 *   z = x + y + (D + U)^-1 (b - A (x + y)) = (D + U)^-1 (t - L y),
 * so a cycle reads half of the matrix four times. */
#include "operator/hybrid/solver/cycle.h"

enum { MOST = FVP_MOST_FACE_TERMS };

/* From this share of stiff faces, the mesh counts as one of thin cells. */
static const PetscReal thin_share = 0.1;

/* Gauss and Jordan's elimination, in place; a definite matrix needs no pivoting. */
static void invert(PetscInt n, PetscReal *a) {
  for (PetscInt p = 0; p < n; p++) {
    const PetscReal inverse = 1 / a[p * n + p];
    a[p * n + p] = 1;
    for (PetscInt j = 0; j < n; j++) a[p * n + j] *= inverse;
    for (PetscInt i = 0; i < n; i++) {
      const PetscReal factor = a[i * n + p];
      if (i == p) continue;
      a[i * n + p] = 0;
      for (PetscInt j = 0; j < n; j++) a[i * n + j] -= factor * a[p * n + j];
    }
  }
}

static PetscBool comes_later(const FvpCycle *cycle, PetscInt f, PetscInt far) {
  const unsigned char *stiff = cycle->stiff.flags;
  return far < cycle->matrix->faces->n_free && !stiff[far] && (stiff[f] || far > f);
}

static PetscErrorCode split_matrix(FvpCycle *cycle) {
  const FvpFaceMatrix *matrix = cycle->matrix;
  const FvpHybridMatrix *parts = &matrix->parts;
  const PetscInt n_free = matrix->faces->n_free, size = matrix->faces->size;
  const size_t area = (size_t)size * size;
  PetscReal block[MOST * MOST] = {0};
  PetscInt n = 0;

  for (PetscInt f = 0; f < n_free; f++)
    for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++)
      n += comes_later(cycle, f, parts->columns[e]);
  FVP_CALLOC(n_free + 1, &cycle->start);
  FVP_ALLOC(n, &cycle->later);
  FVP_ALLOC(n * area, &cycle->blocks);
  FVP_ALLOC(matrix->faces->n_owned * area, &cycle->inverses);
  cycle->bytes = 4.0 * n * (double)(area * sizeof(float) + sizeof(PetscInt)) +
                 2.0 * n_free * (double)(area * sizeof(float) + 6 * size * sizeof(PetscReal));
  for (PetscInt f = 0, k = 0; f < n_free; cycle->start[++f] = k) {
    for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++) {
      if (!comes_later(cycle, f, parts->columns[e])) continue;
      fvp_face_matrix_block(matrix, f, e, block);
      for (size_t i = 0; i < area; i++) cycle->blocks[k * area + i] = (float)block[i];
      cycle->later[k++] = parts->columns[e];
    }
    if (cycle->stiff.flags[f]) continue;
    fvp_face_matrix_block(matrix, f, parts->start[f], block);
    invert(size, block);
    for (size_t i = 0; i < area; i++) cycle->inverses[f * area + i] = (float)block[i];
  }
  return 0;
}

PetscErrorCode fvp_cycle_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                FvpCycle *cycle) {
  cycle->matrix = matrix;
  PetscCall(fvp_stiff_faces_create(matrix, scales, &cycle->stiff));
  PetscCall(fvp_coarse_create(matrix, cycle->stiff.share > thin_share, &cycle->coarse));
  return fvp_error_agree(matrix->comm, split_matrix(cycle));
}

void fvp_cycle_clear(FvpCycle *cycle) {
  fvp_stiff_faces_clear(&cycle->stiff);
  fvp_coarse_clear(&cycle->coarse);
  free(cycle->start);
  free(cycle->later);
  free(cycle->blocks);
  free(cycle->inverses);
  *cycle = (FvpCycle){0};
}

/* rest -= face f's column of L, times `own`. */
FVP_KERNEL void push(const size_t size, const FvpCycle *cycle, size_t f,
                     const PetscReal *restrict own) {
  for (PetscInt e = cycle->start[f]; e < cycle->start[f + 1]; e++) {
    const float *block = cycle->blocks + e * size * size;
    PetscReal *restrict rest = cycle->rest + cycle->later[e] * size;
    for (size_t j = 0; j < size; j++) {
      PetscReal sum = block[j] * own[0];
      for (size_t i = 1; i < size; i++) sum += block[i * size + j] * own[i];
      rest[j] -= sum;
    }
  }
}

/* own -= face f's row of U, times x. */
FVP_KERNEL void pull(const size_t size, const FvpCycle *cycle, size_t f, PetscReal *restrict own) {
  for (PetscInt e = cycle->start[f]; e < cycle->start[f + 1]; e++) {
    const float *block = cycle->blocks + e * size * size;
    const PetscReal *restrict x = cycle->x + cycle->later[e] * size;
    for (size_t i = 0; i < size; i++) {
      PetscReal sum = block[i * size] * x[0];
      for (size_t j = 1; j < size; j++) sum += block[i * size + j] * x[j];
      own[i] -= sum;
    }
  }
}

/* x = D^-1 rows, on face f. */
FVP_KERNEL void divide(const size_t size, const FvpCycle *cycle, size_t f,
                       const PetscReal *restrict rows) {
  const float *inverse = cycle->inverses + f * size * size;

  for (size_t i = 0; i < size; i++) {
    PetscReal sum = inverse[i * size] * rows[0];
    for (size_t j = 1; j < size; j++) sum += inverse[i * size + j] * rows[j];
    cycle->x[f * size + i] = sum;
  }
}

FVP_KERNEL void sweep_forward(const size_t size, const FvpCycle *cycle) {
  for (PetscInt k = 0; k < cycle->stiff.n_faces; k++)
    push(size, cycle, cycle->stiff.list[k], cycle->x + cycle->stiff.list[k] * size);
  for (PetscInt f = 0; f < cycle->matrix->faces->n_owned; f++) {
    if (cycle->stiff.flags[f]) continue;
    divide(size, cycle, f, cycle->rest + f * size);
    push(size, cycle, f, cycle->x + f * size);
  }
}

FVP_KERNEL void restrict_residual(const size_t size, const FvpCycle *cycle) {
  const FvpHats *hats = &cycle->coarse.hats;
  const size_t width = hats->width, n_modes = hats->n_modes;

  for (size_t f = 0; f < (size_t)cycle->matrix->faces->n_free; f++) {
    const float *weights = hats->weights + f * hats->stride;
    PetscReal residual[MOST] = {0};
    pull(size, cycle, f, residual);
    for (size_t k = f * width; k < (f + 1) * width; k++) {
      PetscReal sum = 0;
      for (size_t j = 0; j < PetscMin(size, 3); j++)
        if (j < 2 || j < n_modes) sum += weights[(k - f * width) * n_modes + j] * residual[j];
      cycle->coarse.values[hats->of_corner[k]] += sum;
    }
  }
}

FVP_KERNEL void push_correction(const size_t size, const FvpCycle *cycle) {
  const FvpHats *hats = &cycle->coarse.hats;
  const size_t width = hats->width, n_modes = hats->n_modes;

  for (size_t f = 0; f < (size_t)cycle->matrix->faces->n_free; f++) {
    const float *weights = hats->weights + f * hats->stride;
    PetscReal y[MOST] = {0};
    for (size_t k = f * width; k < (f + 1) * width; k++) {
      const PetscReal value = cycle->coarse.values[hats->of_corner[k]];
      for (size_t j = 0; j < PetscMin(size, 3); j++)
        if (j < 2 || j < n_modes) y[j] += weights[(k - f * width) * n_modes + j] * value;
    }
    push(size, cycle, f, y);
  }
}

/* Leaves the right side of the stiff faces in `rest`. */
FVP_KERNEL void sweep_backward(const size_t size, const FvpCycle *cycle) {
  for (PetscInt f = cycle->matrix->faces->n_owned - 1; f >= 0; f--) {
    PetscReal rows[MOST];
    if (cycle->stiff.flags[f]) continue;
    for (size_t i = 0; i < size; i++) rows[i] = cycle->rest[f * size + i];
    pull(size, cycle, f, rows);
    divide(size, cycle, f, rows);
  }
  for (PetscInt k = 0; k < cycle->stiff.n_faces; k++)
    pull(size, cycle, cycle->stiff.list[k], cycle->rest + cycle->stiff.list[k] * size);
}

PetscErrorCode fvp_cycle_apply(FvpCycle *cycle, const PetscReal *b, PetscReal *x) {
  const FvpHybridFaces *faces = cycle->matrix->faces;
  const size_t size = faces->size, n = faces->n_owned * size;

  cycle->rest = cycle->matrix->out;
  cycle->x = cycle->matrix->in ? cycle->matrix->in : x;
  PetscCall(PetscArraycpy(cycle->rest, b, n));
  PetscCall(PetscArrayzero(cycle->rest + n, faces->n_free * size - n));
  PetscCall(fvp_stiff_faces_solve(&cycle->stiff, faces->size, b, cycle->x));
  PetscCall(fvp_hybrid_update_ghosts(faces, cycle->x));
  FVP_BY_BLOCK_SIZE(size, sweep_forward, cycle);

  PetscCall(PetscArrayzero(cycle->coarse.values, cycle->coarse.hats.n_hats));
  FVP_BY_BLOCK_SIZE(size, restrict_residual, cycle);
  PetscCall(fvp_coarse_solve(&cycle->coarse));
  FVP_BY_BLOCK_SIZE(size, push_correction, cycle);

  FVP_BY_BLOCK_SIZE(size, sweep_backward, cycle);
  PetscCall(fvp_hybrid_add_ghosts(faces, cycle->rest));
  PetscCall(fvp_stiff_faces_solve(&cycle->stiff, faces->size, cycle->rest, cycle->x));
  return x == cycle->x ? 0 : PetscArraycpy(x, cycle->x, n);
}
