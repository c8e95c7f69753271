/* Products with the stored triangle: each block serves its own row, and its transpose the row of
 * its column. */
#include "operator/hybrid/hybrid.h"
#include "operator/hybrid/lanes.h"

enum { MOST = FVP_MOST_FACE_TERMS };

/* How a row takes the levels: as they are, or as differences from its own, in one part or two.
 * Only the first may have a scale other than 1. */
typedef enum { PLAIN, DIFFERENCES, TWO_PARTS } Form;

FVP_INLINE void multiply_row(const size_t size, const Form form, const FvpHybridMatrix *matrix,
                             FvpState x, PetscReal scale, size_t f, PetscReal *restrict rows) {
  const PetscReal *restrict block = matrix->blocks + matrix->start[f] * size * size;
  const PetscReal *restrict high = x.high;
  PetscReal own[MOST], far[MOST], sums[MOST] = {0};

  for (size_t j = 0; j < size; j++) own[j] = scale * high[f * size + j];
  for (size_t j = form != PLAIN; j < size; j++)
    for (size_t i = 0; i < size; i++) sums[i] += block[j * size + i] * high[f * size + j];
  for (PetscInt e = matrix->start[f] + 1; e < matrix->start[f + 1]; e++) {
    const size_t g = matrix->columns[e];
    block += size * size;
    for (size_t j = 0; j < size; j++) far[j] = high[g * size + j];
    if (form != PLAIN) far[0] -= high[f * size];
    if (form == TWO_PARTS) far[0] += x.low[g * size] - x.low[f * size];
    if (form != PLAIN) own[0] = -far[0];
    for (size_t i = 0; i < size; i++) {
      PetscReal sum = block[i * size] * far[0], transposed = block[i] * own[0];
      for (size_t j = 1; j < size; j++) sum += block[i * size + j] * far[j];
      for (size_t j = 1; j < size; j++) transposed += block[j * size + i] * own[j];
      sums[i] += sum;
      rows[g * size + i] += transposed;
    }
  }
  for (size_t i = 0; i < size; i++) rows[f * size + i] = scale * sums[i];
}

FVP_INLINE void multiply_rows(const size_t size, const Form form, const FvpHybridMatrix *matrix,
                              FvpState x, PetscReal scale, PetscInt first, PetscInt end,
                              PetscReal *rows) {
  for (PetscInt f = first; f < end; f++) multiply_row(size, form, matrix, x, scale, f, rows);
}

FVP_WIDE void fvp_hybrid_conduct(const FvpHybrid *hybrid, FvpState x, PetscInt first,
                                 PetscReal *rows) {
  const PetscInt size = hybrid->faces.size, end = hybrid->faces.n_faces;

  if (x.low)
    FVP_BY_BLOCK_SIZE(size, multiply_rows, TWO_PARTS, &hybrid->matrix, x, 1, first, end, rows);
  else
    FVP_BY_BLOCK_SIZE(size, multiply_rows, DIFFERENCES, &hybrid->matrix, x, 1, first, end, rows);
}

FVP_WIDE void fvp_hybrid_matrix_multiply(const FvpHybridFaces *faces, const FvpHybridMatrix *matrix,
                                         const PetscReal *x, PetscReal scale, PetscReal *rows) {
  const FvpState state = {(PetscReal *)x, NULL};
  FVP_BY_BLOCK_SIZE(faces->size, multiply_rows, PLAIN, matrix, state, scale, 0, faces->n_free,
                    rows);
}
