#include "operator/hybrid/solver/cholesky.h"

#include <petscmat.h>

#include "operator/hybrid/duos.h"

#if defined(PETSC_HAVE_SUITESPARSE)
#define ORDERING MATORDERINGAMD
#else
#define ORDERING MATORDERINGND
#endif

enum { MOST = FVP_MOST_FACE_TERMS };

/* Each row's columns, rising, with its own. */
typedef struct {
  PetscInt *start, *columns;
} Pattern;

static void clear_pattern(Pattern *pattern) {
  free(pattern->start);
  free(pattern->columns);
}

static PetscErrorCode list_pattern(PetscInt n, PetscInt n_entries, const FvpBlockEntry *entries,
                                   Pattern *pattern) {
  FVP_CALLOC(n + 2, &pattern->start);
  FVP_ALLOC(2 * (size_t)n_entries, &pattern->columns);
  PetscInt *start = pattern->start, *columns = pattern->columns;
  for (PetscInt e = 0; e < n_entries; e++) {
    start[entries[e].row + 2]++;
    start[entries[e].column + 2]++;
  }
  for (PetscInt i = 0; i < n; i++) start[i + 2] += start[i + 1];
  for (PetscInt e = 0; e < n_entries; e++) {
    columns[start[entries[e].row + 1]++] = entries[e].column;
    columns[start[entries[e].column + 1]++] = entries[e].row;
  }
  for (PetscInt i = 0, first = 0; i < n; i++) {
    PetscInt count = start[i + 1] - first;
    PetscCall(PetscSortRemoveDupsInt(&count, columns + first));
    memmove(columns + start[i], columns + first, count * sizeof *columns);
    first = start[i + 1];
    start[i + 1] = start[i] + count;
  }
  return 0;
}

static PetscErrorCode choose_order(const Pattern *pattern, FvpCholesky *factor) {
  FVP_SCOPED PetscReal *zeros = NULL;
  FVP_OWNED(MatDestroy) Mat graph = NULL;
  FVP_OWNED(ISDestroy) IS rows = NULL, columns = NULL;
  const PetscInt n = factor->n, *order;

  FVP_ALLOC(n, &factor->order);
  FVP_ALLOC(n, &factor->places);
  if (n == 0) return 0;
  FVP_CALLOC(pattern->start[n], &zeros);
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, pattern->start, pattern->columns,
                                      zeros, &graph));
  PetscCall(MatGetOrdering(graph, ORDERING, &rows, &columns));
  PetscCall(ISGetIndices(rows, &order));
  for (PetscInt i = 0; i < n; i++) {
    factor->order[i] = order[i];
    factor->places[order[i]] = i;
  }
  return ISRestoreIndices(rows, &order);
}

/* Row i of the factor has the columns on the elimination tree's paths from its entries up to i.
 * Advances `next` for each, lists the row there if there are `rows`, and returns how many. */
static double walk_rows(const Pattern *pattern, const FvpCholesky *factor, double most_blocks,
                        PetscInt *parents, PetscInt *marks, PetscInt *next) {
  PetscInt64 count = 0;

  for (PetscInt i = 0; i < factor->n && (double)count <= most_blocks; i++, count++) {
    const PetscInt row = factor->order[i];
    parents[i] = -1;
    marks[i] = i;
    if (factor->rows) factor->rows[next[i]] = i;
    next[i]++;
    for (PetscInt e = pattern->start[row]; e < pattern->start[row + 1]; e++)
      for (PetscInt j = factor->places[pattern->columns[e]]; j < i && marks[j] != i; count++) {
        marks[j] = i;
        if (factor->rows) factor->rows[next[j]] = i;
        next[j]++;
        if (parents[j] < 0) parents[j] = i;
        j = parents[j];
      }
  }
  return (double)count;
}

PetscErrorCode fvp_cholesky_analyse(PetscInt n, PetscInt n_entries, const FvpBlockEntry *entries,
                                    double most_blocks, FvpCholesky *factor, PetscBool *fits) {
  FVP_OWNED(clear_pattern) Pattern pattern = {0};
  FVP_SCOPED PetscInt *parents = NULL, *marks = NULL;

  factor->n = n;
  PetscCall(list_pattern(n, n_entries, entries, &pattern));
  PetscCall(choose_order(&pattern, factor));
  FVP_ALLOC(n, &parents);
  FVP_ALLOC(n, &marks);
  FVP_CALLOC(n + 2, &factor->start);
  *fits =
      walk_rows(&pattern, factor, most_blocks, parents, marks, factor->start + 2) <= most_blocks;
  if (!*fits) return 0;
  for (PetscInt j = 0; j < n; j++) factor->start[j + 2] += factor->start[j + 1];
  FVP_ALLOC(factor->start[n + 1], &factor->rows);
  walk_rows(&pattern, factor, INFINITY, parents, marks, factor->start + 1);
  return 0;
}

FVP_INLINE void add_entry(const size_t size, const FvpCholesky *factor, FvpBlockEntry entry,
                          PetscReal *blocks) {
  const PetscInt row = factor->places[entry.row], column = factor->places[entry.column];
  PetscInt e = factor->start[PetscMin(row, column)];

  while (factor->rows[e] != PetscMax(row, column)) e++;
  PetscReal *block = blocks + e * size * size;
  for (size_t i = 0; row >= column && i < size * size; i++)
    block[i] += entry.weight * entry.block[i];
  for (size_t i = 0; row <= column && i < size; i++)
    for (size_t j = 0; j < size; j++)
      block[i * size + j] += entry.weight * entry.block[j * size + i];
}

/* Finishes column j, and takes it from the later ones, whose patterns include its own. */
FVP_INLINE void eliminate(const size_t size, const FvpCholesky *factor, PetscInt j,
                          PetscReal *blocks) {
  const size_t area = size * size, first = factor->start[j], end = factor->start[j + 1];
  PetscReal product[MOST * MOST];

  fvp_block_invert_root(size, factor->work + j * size, blocks + first * area);
  for (size_t e = first + 1; e < end; e++) {
    fvp_block_multiply(size, blocks + e * area, blocks + first * area, product);
    memcpy(blocks + e * area, product, area * sizeof *product);
  }
  for (size_t e = first; e < end; e++)
    for (size_t i = 0; i < size; i++)
      for (size_t k = 0; k < size; k++)
        factor->blocks[e * area + k * size + i] = (float)blocks[e * area + i * size + k];
  for (size_t k = first + 1; k < end; k++)
    for (size_t e = k, target = factor->start[factor->rows[k]]; e < end; e++) {
      while (factor->rows[target] != factor->rows[e]) target++;
      fvp_block_multiply(size, blocks + e * area, blocks + k * area, product);
      for (size_t i = 0; i < area; i++) blocks[target * area + i] -= product[i];
    }
}

FVP_INLINE void factorise(const size_t size, const FvpCholesky *factor, PetscInt n_entries,
                          const FvpBlockEntry *entries, PetscReal *blocks) {
  for (PetscInt e = 0; e < n_entries; e++) add_entry(size, factor, entries[e], blocks);
  for (PetscInt j = 0; j < factor->n; j++)
    for (size_t i = 0; i < size; i++)
      factor->work[j * size + i] = blocks[(factor->start[j] * size + i) * size + i];
  for (PetscInt j = 0; j < factor->n; j++) eliminate(size, factor, j, blocks);
}

PetscErrorCode fvp_cholesky_factorise(PetscInt size, PetscInt n_entries,
                                      const FvpBlockEntry *entries, FvpCholesky *factor) {
  FVP_SCOPED PetscReal *blocks = NULL; /* by rows */
  const size_t n_numbers = (size_t)factor->start[factor->n] * size * size;

  factor->size = size;
  FVP_CALLOC(n_numbers, &blocks);
  FVP_ALLOC(n_numbers, &factor->blocks);
  FVP_ALLOC((size_t)factor->n * size, &factor->work);
  FVP_BY_BLOCK_SIZE(size, factorise, factor, n_entries, entries, blocks);
  return 0;
}

void fvp_cholesky_clear(FvpCholesky *factor) {
  free(factor->order);
  free(factor->places);
  free(factor->start);
  free(factor->rows);
  free(factor->blocks);
  free(factor->work);
  *factor = (FvpCholesky){0};
}

/* The blocks are fetched into the cache this many numbers before they are needed. */
enum { LEAD = 2 * FVP_BLOCK_LEAD };

FVP_INLINE void fetch(const size_t size, const float *block) {
  for (size_t i = 0; i < size * size; i += 64 / sizeof *block) __builtin_prefetch(block + i);
}

/* y = block x */
FVP_INLINE void multiply(const size_t size, const float *block, const PetscReal *x, FvpDuo *y) {
  for (size_t p = 0; 2 * p < size; p++) {
    y[p] = fvp_duo_widen(size, block, p) * x[0];
    for (size_t k = 1; k < size; k++) y[p] += fvp_duo_widen(size, block + k * size, p) * x[k];
  }
}

/* The lanes of sums[k] gain column k of the block times x. */
FVP_INLINE void add_transposed(const size_t size, const float *block, const PetscReal *x,
                               FvpDuo *sums) {
  for (size_t k = 0; k < size; k++)
    for (size_t p = 0; 2 * p < size; p++)
      sums[k] += fvp_duo_widen(size, block + k * size, p) * fvp_duo_load(size, x, p);
}

/* x <- L^-1 x */
FVP_INLINE void solve_lower(const size_t size, const FvpCholesky *factor, PetscReal *restrict x) {
  for (size_t j = 0; j < (size_t)factor->n; j++) {
    const float *block = factor->blocks + factor->start[j] * size * size;
    FvpDuo product[MOST / 2];
    fetch(size, block + LEAD);
    multiply(size, block, x + j * size, product);
    PetscReal own[MOST];
    for (size_t i = 0; i < size; i++) own[i] = product[i / 2][i % 2];
    for (size_t p = 0; 2 * p < size; p++) fvp_duo_store(size, x + j * size, p, product[p]);
    for (PetscInt e = factor->start[j] + 1; e < factor->start[j + 1]; e++) {
      PetscReal *row = x + factor->rows[e] * size;
      block += size * size;
      fetch(size, block + LEAD);
      multiply(size, block, own, product);
      for (size_t p = 0; 2 * p < size; p++)
        fvp_duo_store(size, row, p, fvp_duo_load(size, row, p) - product[p]);
    }
  }
}

/* x <- L^-T x */
FVP_INLINE void solve_upper(const size_t size, const FvpCholesky *factor, PetscReal *restrict x) {
  for (size_t j = factor->n; j-- > 0;) {
    const float *block = factor->blocks + factor->start[j + 1] * size * size;
    FvpDuo sums[MOST] = {0};
    for (PetscInt e = factor->start[j + 1] - 1; e > factor->start[j]; e--) {
      block -= size * size;
      fetch(size, block - LEAD);
      add_transposed(size, block, x + factor->rows[e] * size, sums);
    }
    PetscReal own[MOST];
    for (size_t k = 0; k < size; k++) own[k] = x[j * size + k] - (sums[k][0] + sums[k][1]);
    block -= size * size;
    fetch(size, block - LEAD);
    for (size_t k = 0; k < size; k++) {
      PetscReal sum = 0;
      for (size_t i = k; i < size; i++) sum += block[k * size + i] * own[i];
      x[j * size + k] = sum;
    }
  }
}

FVP_INLINE void solve(const size_t size, const FvpCholesky *factor, PetscReal *x) {
  for (PetscInt j = 0; j < factor->n; j++)
    memcpy(factor->work + j * size, x + factor->order[j] * size, size * sizeof *x);
  solve_lower(size, factor, factor->work);
  solve_upper(size, factor, factor->work);
  for (PetscInt j = 0; j < factor->n; j++)
    memcpy(x + factor->order[j] * size, factor->work + j * size, size * sizeof *x);
}

FVP_WIDE void fvp_cholesky_solve(const FvpCholesky *factor, PetscReal *x) {
  FVP_BY_BLOCK_SIZE(factor->size, solve, factor, x);
}
