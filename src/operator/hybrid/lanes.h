/* Dense algebra for four cells at once: each number is a vector with a lane for each cell. */
#pragma once

#include "base/inline.h"
#include "operator/hybrid/basis.h"

enum { FVP_LANES = 4 };
typedef PetscReal FvpLanes
    __attribute__((vector_size(FVP_LANES * sizeof(PetscReal)), aligned(sizeof(PetscReal))));

/* Compiles a function for AVX2 as well. Nothing is fused, so both give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__AVX2__) && !defined(__clang__)
#define FVP_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define FVP_WIDE
#endif

/* Calls an inlined kernel whose first parameter is the size of a block, once for each size. */
#define FVP_BY_BLOCK_SIZE(size, kernel, ...)                                                       \
  ((size) == 1   ? kernel(1, __VA_ARGS__)                                                          \
   : (size) == 2 ? kernel(2, __VA_ARGS__)                                                          \
   : (size) == 3 ? kernel(3, __VA_ARGS__)                                                          \
                 : kernel(6, __VA_ARGS__))

/* A stream of blocks is fetched into the cache this many numbers before it is needed. */
enum { FVP_BLOCK_LEAD = 384 };

FVP_INLINE void fvp_block_fetch(const size_t size, const PetscReal *block) {
  for (size_t i = 0; i < size * size; i += 64 / sizeof *block) __builtin_prefetch(block + i);
}

/* Triangular and symmetric matrices hold their lower triangle, by rows. */
static inline int fvp_packed(int i, int j) {
  return i * (i + 1) / 2 + j;
}

/* Replaces a symmetric matrix with its Cholesky factor, which holds the inverse of its diagonal. */
FVP_INLINE void fvp_lanes_factor(int n, FvpLanes *a) {
  /* A pivot below this times its diagonal entry is rounding, as on a sliver of aspect ratio 1e8. */
  const PetscReal least_pivot = 4 * PETSC_MACHINE_EPSILON;

  for (int j = 0; j < n; j++) {
    FvpLanes *row = a + fvp_packed(j, 0), pivot = row[j];
    for (int k = 0; k < j; k++) pivot -= row[k] * row[k];
    const FvpLanes least = least_pivot * row[j];
    for (int l = 0; l < FVP_LANES; l++) pivot[l] = sqrt(pivot[l] < least[l] ? least[l] : pivot[l]);
    row[j] = 1 / pivot;
    for (int i = j + 1; i < n; i++) {
      FvpLanes *below = a + fvp_packed(i, 0), sum = below[j];
      for (int k = 0; k < j; k++) sum -= below[k] * row[k];
      below[j] = sum * row[j];
    }
  }
}

/* x <- L^-1 x, for `count` vectors in a row. */
FVP_INLINE void fvp_lanes_solve_lower(int n, int count, const FvpLanes *lower, FvpLanes *x) {
  for (int i = 0; i < n; i++) {
    const FvpLanes *row = lower + fvp_packed(i, 0);
    FvpLanes sums[FVP_MOST_FACE_TERMS];
    for (int v = 0; v < count; v++) sums[v] = x[v * n + i];
    for (int k = 0; k < i; k++)
      for (int v = 0; v < count; v++) sums[v] -= row[k] * x[v * n + k];
    for (int v = 0; v < count; v++) x[v * n + i] = sums[v] * row[i];
  }
}

/* x <- L^-T x */
FVP_INLINE void fvp_lanes_solve_upper(int n, const FvpLanes *lower, FvpLanes *x) {
  for (int i = n - 1; i >= 0; i--) {
    const FvpLanes *row = lower + fvp_packed(i, 0), value = x[i] * row[i];
    x[i] = value;
    for (int k = 0; k < i; k++) x[k] -= row[k] * value;
  }
}

/* y += the sum of `count` vectors in a row, times their weights. */
FVP_INLINE void fvp_lanes_add_vectors(int n, PetscInt count, const FvpLanes *vectors,
                                      const FvpLanes *weights, FvpLanes *restrict y) {
  for (PetscInt v = 0; v < count; v++)
    for (int i = 0; i < n; i++) y[i] += weights[v] * vectors[v * n + i];
}

/* products[v] = vector v . x */
FVP_INLINE void fvp_lanes_dot_vectors(int n, int count, const FvpLanes *vectors, const FvpLanes *x,
                                      FvpLanes *restrict products) {
  for (int v = 0; v < count; v++) products[v] = vectors[v * n] * x[0];
  for (int i = 1; i < n; i++)
    for (int v = 0; v < count; v++) products[v] += vectors[v * n + i] * x[i];
}
