/* In any sweep a face pulls from the faces before it, and has been pushed to by those after it.
 * From y = 0 the forward sweep solves  (L + I) y = b,  and so leaves the residual  -L^T y,  which
 * is what it pushed. A second one leaves the change in that.
 *
 * A block's row is loaded as whole quads, which run on into the next row. Those lanes meet zeros in
 * y, and are masked in what was pushed. */
#include "operator/hybrid/solver/smoother.h"

enum { MOST = FVP_MOST_FACE_TERMS, MOST_QUADS = 2 };

/* In bytes: a line of the cache, and how far ahead long and short streams are fetched. */
enum { LINE = 64, FAR = 4096, NEAR = 1024 };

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

/* The sweeps of a cycle, in their order. The middle two may be left out. */
typedef enum { FIRST, FORWARD, BACKWARD, LAST } Sweep;

/* Asks for `bytes` of an array that the sweep will soon come to. The processor's own foresight
 * does not keep up with so many streams, least of all when they fall. */
FVP_INLINE void fetch(const Sweep sweep, const void *here, size_t bytes, ptrdiff_t ahead) {
  const char *first = (const char *)here + (sweep < BACKWARD ? ahead : -ahead);

  for (size_t i = 0; i < bytes; i += LINE) __builtin_prefetch(first + i);
}

/* rest -= the face's row of L, times y. */
FVP_INLINE void pull(const size_t size, const Sweep sweep, const FvpSmoother *smoother, size_t k,
                     FvpQuad *rest) {
  const size_t n = fvp_smoother_quads(size);
  FvpQuad sums[4 * MOST_QUADS] = {0};

  for (size_t e = smoother->start[k]; e < (size_t)smoother->start[k + 1]; e++) {
    const float *block = smoother->blocks + e * size * size;
    fetch(sweep, block, size * size * sizeof *block, FAR);
    const size_t soon = sweep < BACKWARD ? e + FVP_SWEEP_LEAD : e - PetscMin(e, FVP_SWEEP_LEAD);
    __builtin_prefetch(smoother->state + 2 * n * smoother->columns[soon]);
    multiply(size, block, smoother->state + 2 * n * smoother->columns[e], sums);
  }
  for (size_t q = 0; q < n; q++) rest[q] = trim(size, q, rest[q] - sum_each(sums + 4 * q));
}

FVP_INLINE void push(const size_t size, const FvpSmoother *smoother, size_t k, const FvpQuad *y) {
  const size_t n = fvp_smoother_quads(size), end = smoother->start[k + 1];

  for (size_t e = smoother->start[k]; e < end; e++) {
    const float *block = smoother->blocks + e * size * size;
    FvpQuad *pushed = smoother->state + 2 * n * smoother->columns[e] + n;
    for (size_t q = 0; q < n; q++) {
      FvpQuad sum = load(block + 4 * q) * y[0][0];
      for (size_t i = 1; i < size; i++) sum += load(block + i * size + 4 * q) * y[i / 4][i % 4];
      pushed[q] -= sum;
    }
  }
}

/* Moves y on the face at place k, and gives it. */
FVP_INLINE void relax(const size_t size, const Sweep sweep, const FvpSmoother *smoother, size_t k,
                      FvpQuad *y) {
  const size_t n = fvp_smoother_quads(size);
  FvpQuad *state = smoother->state + 2 * n * k;

  fetch(sweep, smoother->columns + smoother->start[k], 1, NEAR);
  fetch(sweep, smoother->right_side + n * k, 1, NEAR);
  fetch(sweep, state, 1, NEAR);
  for (size_t q = 0; q < n; q++) {
    y[q] = smoother->right_side[n * k + q];
    if (sweep != FIRST) y[q] += state[n + q];
  }
  pull(size, sweep, smoother, k, y);
  for (size_t q = 0; sweep != LAST && q < n; q++) {
    state[q] = y[q];
    state[n + q] = sweep == FORWARD ? -state[n + q] : (FvpQuad){0};
  }
  push(size, smoother, k, y);
}

FVP_INLINE void forget_pushes(const size_t size, const FvpSmoother *smoother) {
  const size_t n = fvp_smoother_quads(size);

  for (size_t k = 0; k < (size_t)smoother->n_stiff; k++)
    for (size_t q = 0; q < n; q++) smoother->state[2 * n * k + n + q] = (FvpQuad){0};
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
    FvpQuad y[MOST_QUADS] = {0};
    fetch(FIRST, smoother->roots + k * size * size, size * size * sizeof(float), NEAR);
    fetch(FIRST, rows, 1, FVP_SWEEP_WINDOW * size * sizeof *b);
    for (size_t j = 0; j < size; j++)
      for (size_t q = j / 4; q < n; q++)
        y[q] += load(smoother->roots + (k * size + j) * size + 4 * q) * (float)rows[j];
    for (size_t q = 0; q < n; q++) smoother->right_side[n * k + q] = y[q];
    relax(size, FIRST, smoother, k, y);
  }
  if (!smoother->twice) return;
  forget_pushes(size, smoother);
  for (size_t k = smoother->n_stiff; k < (size_t)smoother->n_faces; k++) {
    FvpQuad y[MOST_QUADS];
    relax(size, FORWARD, smoother, k, y);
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

  for (size_t k = smoother->n_faces; smoother->twice && k-- > (size_t)smoother->n_stiff;) {
    FvpQuad y[MOST_QUADS];
    relax(size, BACKWARD, smoother, k, y);
  }
  forget_pushes(size, smoother);
  for (size_t k = smoother->n_faces; k-- > (size_t)smoother->n_stiff;) {
    FvpQuad y[MOST_QUADS], sums[4 * MOST_QUADS] = {0};
    fetch(LAST, smoother->roots + k * size * size, size * size * sizeof(float), FAR);
    fetch(LAST, x + smoother->faces[k] * size, 1, FVP_SWEEP_WINDOW * size * sizeof *x);
    relax(size, LAST, smoother, k, y);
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
