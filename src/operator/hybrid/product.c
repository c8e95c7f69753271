/* Products with the stored triangle: each block serves its own row, and its transpose the row of
 * its column. */
#include "operator/hybrid/duos.h"
#include "operator/hybrid/hybrid.h"

enum { MOST = FVP_MOST_FACE_TERMS, MOST_DUOS = MOST / 2 };

/* The lanes of sums[i] gain row i of the block times x. */
FVP_INLINE void add_product(const size_t size, const PetscReal *block, const FvpDuo *x,
                            FvpDuo *sums) {
  for (size_t i = 0; i < size; i++)
    for (size_t p = 0; 2 * p < size; p++) sums[i] += fvp_duo_load(size, block + i * size, p) * x[p];
}

FVP_INLINE void add_transposed(const size_t size, const PetscReal *block, const PetscReal *x,
                               PetscReal *row) {
  for (size_t p = 0; 2 * p < size; p++) {
    FvpDuo sum = fvp_duo_load(size, block, p) * x[0];
    for (size_t i = 1; i < size; i++) sum += fvp_duo_load(size, block + i * size, p) * x[i];
    fvp_duo_store(size, row, p, fvp_duo_load(size, row, p) + sum);
  }
}

/* How a row takes the levels: as they are, or as differences from its own. Only the first may have
 * a scale other than 1. */
typedef enum { PLAIN, DIFFERENCES } Form;

FVP_INLINE void multiply_row(const size_t size, const Form form, const FvpHybridMatrix *matrix,
                             const PetscReal *restrict x, PetscReal scale, size_t f,
                             PetscReal *restrict rows) {
  const PetscReal *restrict block = matrix->blocks + matrix->start[f] * size * size;
  PetscReal own[MOST];
  FvpDuo far[MOST_DUOS], sums[MOST] = {0};

  for (size_t j = 0; j < size; j++) own[j] = scale * x[f * size + j];
  for (size_t p = 0; 2 * p < size; p++) far[p] = fvp_duo_load(size, x + f * size, p);
  if (form != PLAIN) far[0][0] = 0;
  fvp_block_fetch(size, block + FVP_BLOCK_LEAD);
  add_product(size, block, far, sums);
  for (PetscInt e = matrix->start[f] + 1; e < matrix->start[f + 1]; e++) {
    const size_t g = matrix->columns[e];
    block += size * size;
    fvp_block_fetch(size, block + FVP_BLOCK_LEAD);
    for (size_t p = 0; 2 * p < size; p++) far[p] = fvp_duo_load(size, x + g * size, p);
    if (form != PLAIN) far[0][0] -= x[f * size];
    if (form != PLAIN) own[0] = -far[0][0];
    add_product(size, block, far, sums);
    add_transposed(size, block, own, rows + g * size);
  }
  for (size_t i = 0; i < size; i++) sums[i][0] = scale * (sums[i][0] + sums[i][1]);
  for (size_t p = 0; 2 * p < size; p++)
    fvp_duo_store(size, rows + f * size, p, (FvpDuo){sums[2 * p][0], sums[2 * p + 1][0]});
}

FVP_INLINE void multiply_rows(const size_t size, const Form form, const FvpHybridMatrix *matrix,
                              const PetscReal *x, PetscReal scale, PetscInt first, PetscInt end,
                              PetscReal *rows) {
  for (PetscInt f = first; f < end; f++) multiply_row(size, form, matrix, x, scale, f, rows);
}

FVP_WIDE void fvp_hybrid_conduct(const FvpHybrid *hybrid, const PetscReal *x, PetscInt first,
                                 PetscReal *rows) {
  const PetscInt size = hybrid->faces.size, end = hybrid->faces.n_faces;

  FVP_BY_BLOCK_SIZE(size, multiply_rows, DIFFERENCES, &hybrid->matrix, x, 1, first, end, rows);
}

FVP_WIDE void fvp_hybrid_matrix_multiply(const FvpHybridFaces *faces, const FvpHybridMatrix *matrix,
                                         const PetscReal *x, PetscReal scale, PetscReal *rows) {
  FVP_BY_BLOCK_SIZE(faces->size, multiply_rows, PLAIN, matrix, x, scale, 0, faces->n_free, rows);
}
