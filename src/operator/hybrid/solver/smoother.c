/* From y = 0 the forward sweep solves  (L + I) y = b,  and so leaves the residual  -L^T y,  which
 * is what it pushed. The backward sweep pulls from faces that are still old, and has been pushed to
 * by those that are new.
 *
 * A block's row is loaded as whole quads, which run on into the next row. Those lanes meet zeros in
 * y, and are masked in what was pushed. */
#include "operator/hybrid/solver/smoother.h"

enum { MOST = FVP_MOST_FACE_TERMS, MOST_QUADS = 2 };

typedef int32_t Mask __attribute__((vector_size(sizeof(FvpQuad))));

FVP_INLINE FvpQuad load(const float *first) {
  FvpQuad quad;
  memcpy(&quad, first, sizeof quad);
  return quad;
}

/* Zeroes the lanes of a face's quad q that are past its coefficients. */
FVP_INLINE FvpQuad trim(const size_t size, size_t q, FvpQuad quad) {
  return (FvpQuad)((Mask)quad & ((Mask){0, 1, 2, 3} < (int32_t)(size - 4 * q)));
}

/* Lane i is the sum of the lanes of quad i. */
FVP_INLINE FvpQuad sum_each(const FvpQuad *a) {
  const FvpQuad first = __builtin_shufflevector(a[0], a[1], 0, 4, 1, 5) +
                        __builtin_shufflevector(a[0], a[1], 2, 6, 3, 7);
  const FvpQuad second = __builtin_shufflevector(a[2], a[3], 0, 4, 1, 5) +
                         __builtin_shufflevector(a[2], a[3], 2, 6, 3, 7);
  return __builtin_shufflevector(first, second, 0, 1, 4, 5) +
         __builtin_shufflevector(first, second, 2, 3, 6, 7);
}

/* sums[i] += row i of the block times y, lane by lane. */
FVP_INLINE void multiply(const size_t size, const float *block, const FvpQuad *y, FvpQuad *sums) {
  for (size_t i = 0; i < size; i++)
    for (size_t q = 0; q < fvp_smoother_quads(size); q++)
      sums[i] += load(block + i * size + 4 * q) * y[q];
}

/* Makes y on the face at place k from its rows, and pushes it. */
FVP_INLINE void relax(const size_t size, const FvpSmoother *smoother, size_t k, FvpQuad *y) {
  const size_t n = fvp_smoother_quads(size), first = smoother->start[k],
               end = smoother->start[k + 1];
  FvpQuad sums[4 * MOST_QUADS] = {0};

  for (size_t e = first; e < end; e++)
    multiply(size, smoother->blocks + e * size * size,
             smoother->state + 2 * n * smoother->columns[e], sums);
  for (size_t q = 0; q < n; q++) y[q] = trim(size, q, y[q] - sum_each(sums + 4 * q));
  for (size_t e = first; e < end; e++) {
    const float *block = smoother->blocks + e * size * size;
    FvpQuad *pushed = smoother->state + 2 * n * smoother->columns[e] + n;
    for (size_t q = 0; q < n; q++) {
      FvpQuad sum = load(block + 4 * q) * y[0][0];
      for (size_t i = 1; i < size; i++) sum += load(block + i * size + 4 * q) * y[i / 4][i % 4];
      pushed[q] -= sum;
    }
  }
}

FVP_INLINE void sweep_forward(const size_t size, const FvpSmoother *shared, const PetscReal *b,
                              const PetscReal *stiff) {
  const FvpSmoother own = *shared, *smoother = &own; /* no store can change a copy */
  const size_t n = fvp_smoother_quads(size);

  for (size_t k = 0; k < (size_t)smoother->n_stiff; k++) {
    const PetscReal scale = 1.0 / smoother->roots[k * size * size];
    FvpQuad y[2 * MOST_QUADS] = {0};
    for (size_t i = 0; i < size; i++) y[i / 4][i % 4] = (float)(scale * stiff[k * size + i]);
    for (size_t q = 0; q < 2 * n; q++) smoother->state[2 * n * k + q] = y[q];
  }
  for (size_t k = smoother->n_stiff; k < (size_t)smoother->n_faces; k++) {
    const PetscReal *rows = b + smoother->faces[k] * size;
    FvpQuad y[2 * MOST_QUADS] = {0};
    for (size_t j = 0; j < size; j++)
      for (size_t q = j / 4; q < n; q++)
        y[q] += load(smoother->roots + (k * size + j) * size + 4 * q) * (float)rows[j];
    for (size_t q = 0; q < n; q++) smoother->right_side[n * k + q] = y[q];
    relax(size, smoother, k, y);
    for (size_t q = 0; q < 2 * n; q++) smoother->state[2 * n * k + q] = y[q];
  }
}

FVP_INLINE void restrict_residual(const size_t width, const FvpSmoother *shared) {
  const FvpSmoother own = *shared, *smoother = &own;
  const size_t n = fvp_smoother_quads(smoother->size);

  for (size_t k = 0; k < (size_t)smoother->n_faces; k++) {
    const FvpQuad residual = smoother->state[2 * n * k + n];
    for (size_t i = k * width; i < (k + 1) * width; i++)
      smoother->hat_sums[smoother->hats[i]] += smoother->weights[i] * residual;
  }
}

FVP_WIDE void fvp_smoother_descend(const FvpSmoother *smoother, const PetscReal *b,
                                   const PetscReal *stiff, PetscReal *by_hat) {
  FvpQuad *sums = smoother->hat_sums;

  FVP_BY_BLOCK_SIZE(smoother->size, sweep_forward, smoother, b, stiff);
  for (PetscInt h = 0; h < smoother->n_hats; h++) sums[h] = (FvpQuad){0};
  if (smoother->width == 3)
    restrict_residual(3, smoother);
  else
    restrict_residual(smoother->width, smoother);
  for (PetscInt h = 0; h < smoother->n_hats; h++) by_hat[h] = sums[h][0] + sums[h][1] + sums[h][2];
}

FVP_INLINE void add_correction(const size_t width, const FvpSmoother *shared) {
  const FvpSmoother own = *shared, *smoother = &own;
  const size_t n = fvp_smoother_quads(smoother->size);

  for (size_t k = 0; k < (size_t)smoother->n_faces; k++) {
    FvpQuad *state = smoother->state + 2 * n * k, y = state[0];
    for (size_t i = k * width; i < (k + 1) * width; i++)
      y += smoother->weights[i] * smoother->hat_sums[smoother->hats[i]];
    state[0] = y;
    state[n] = state[2 * n - 1] = (FvpQuad){0};
  }
}

FVP_INLINE void sweep_backward(const size_t size, const FvpSmoother *shared, PetscReal *x,
                               PetscReal *stiff) {
  const FvpSmoother own = *shared, *smoother = &own;
  const size_t n = fvp_smoother_quads(size);

  for (size_t k = smoother->n_faces; k-- > (size_t)smoother->n_stiff;) {
    FvpQuad y[MOST_QUADS], sums[4 * MOST_QUADS] = {0};
    for (size_t q = 0; q < n; q++)
      y[q] = smoother->right_side[n * k + q] + smoother->state[2 * n * k + n + q];
    relax(size, smoother, k, y);
    multiply(size, smoother->roots + k * size * size, y, sums);
    for (size_t q = 0; q < n; q++) y[q] = sum_each(sums + 4 * q);
    for (size_t i = 0; i < size; i++) x[smoother->faces[k] * size + i] = y[i / 4][i % 4];
  }
  for (size_t k = 0; k < (size_t)smoother->n_stiff; k++) {
    const PetscReal scale = 1.0 / smoother->roots[k * size * size];
    for (size_t i = 0; i < size; i++)
      stiff[k * size + i] = scale * smoother->state[2 * n * k + n + i / 4][i % 4];
  }
}

FVP_WIDE void fvp_smoother_ascend(const FvpSmoother *smoother, const PetscReal *by_hat,
                                  PetscReal *x, PetscReal *stiff) {
  for (PetscInt h = 0; h < smoother->n_hats; h++)
    smoother->hat_sums[h] = (FvpQuad){0} + (float)by_hat[h];
  if (smoother->width == 3)
    add_correction(3, smoother);
  else
    add_correction(smoother->width, smoother);
  FVP_BY_BLOCK_SIZE(smoother->size, sweep_backward, smoother, x, stiff);
}
