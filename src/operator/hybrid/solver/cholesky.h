/* The Cholesky factor of a sparse matrix of small blocks, on one rank. It suits matrices with
 * little fill, on which a library's calls for each column would cost more than the arithmetic.
 *
 * It is made in double precision and kept in single, which halves what a solve must read. Rounding
 * a factor changes a vector's energy by the root of the condition number times the rounding, where
 * rounding the matrix would change it by the number itself. The diagonal should be near 1. */
#pragma once

#include "operator/hybrid/lanes.h"

/* Adds `weight` times the block at (row, column), and as much of its transpose at (column, row). */
typedef struct {
  PetscInt row, column;
  PetscReal weight;
  const PetscReal *block; /* [size][size] by rows */
} FvpBlockEntry;

/* All zeros is empty. */
typedef struct {
  PetscInt n, size;
  PetscInt *order, *places; /* [n] the row at each place of the factor, and the reverse */
  PetscInt *start;          /* [n + 1] into `rows`, by column */
  PetscInt *rows;           /* rising; a column's first is its own */
  float *blocks;            /* like `rows`, each by columns; those of the diagonal are inverted */
  PetscReal *work;          /* [n][size] */
} FvpCholesky;

/* Orders the rows and finds the factor's pattern. `fits` is false, and the pattern unfinished, if
 * it has more than `most_blocks`. */
PetscErrorCode fvp_cholesky_analyse(PetscInt n, PetscInt n_entries, const FvpBlockEntry *entries,
                                    double most_blocks, FvpCholesky *factor, PetscBool *fits);

/* Then factorises the same entries. */
PetscErrorCode fvp_cholesky_factorise(PetscInt size, PetscInt n_entries,
                                      const FvpBlockEntry *entries, FvpCholesky *factor);
void fvp_cholesky_clear(FvpCholesky *factor);

/* Replaces a right side [n][size] with the solution. */
void fvp_cholesky_solve(const FvpCholesky *factor, PetscReal *x);

/* Replaces a symmetric block, C C^T, with the inverse of the lower triangle C. A pivot that has
 * sunk into the rounding of `diagonal` [size] is raised out of it. */
FVP_INLINE void fvp_block_invert_root(const size_t size, const PetscReal *diagonal, PetscReal *a) {
  const PetscReal least_pivot = 1e-14;
  PetscReal c[FVP_MOST_FACE_TERMS][FVP_MOST_FACE_TERMS];

  for (size_t j = 0; j < size; j++)
    for (size_t i = j; i < size; i++) {
      PetscReal sum = a[i * size + j];
      for (size_t k = 0; k < j; k++) sum -= c[i][k] * c[j][k];
      c[i][j] = i > j ? sum * c[j][j] : 1 / sqrt(PetscMax(sum, least_pivot * diagonal[j]));
    }
  for (size_t j = 0; j < size; j++)
    for (size_t i = 0; i < size; i++) {
      PetscReal sum = i == j;
      for (size_t k = j; k < i; k++) sum -= c[i][k] * a[k * size + j];
      a[i * size + j] = i < j ? 0 : sum * c[i][i];
    }
}

/* product = a b^T */
FVP_INLINE void fvp_block_multiply(const size_t size, const PetscReal *a, const PetscReal *b,
                                   PetscReal *restrict product) {
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++) {
      PetscReal sum = a[i * size] * b[j * size];
      for (size_t k = 1; k < size; k++) sum += a[i * size + k] * b[j * size + k];
      product[i * size + j] = sum;
    }
}
