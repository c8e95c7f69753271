/* Makes the arrays of smoother.h. */
#include "operator/hybrid/solver/smoother.h"

enum { MOST = FVP_MOST_FACE_TERMS };

/* Within a window of faces, the sweep goes colour by colour, and within a colour by the length of
 * the rows. A face then seldom waits for the one before it, and the processor foresees where each
 * row ends, while the window stays in its cache. */
enum { WINDOW = FVP_SWEEP_WINDOW, N_COLOURS = 32, N_LENGTHS = 16, N_KEYS = N_COLOURS * N_LENGTHS };

/* Gives each face that is not stiff its colour times N_LENGTHS, plus about its row's length. */
static void make_keys(const FvpFaceMatrix *matrix, const unsigned char *stiff, PetscInt *keys) {
  const FvpHybridMatrix *parts = &matrix->parts;

  for (PetscInt f = 0; f < matrix->faces->n_free; f++) {
    uint64_t taken = 0;
    for (PetscInt e = parts->start[f] + 1; e < parts->start[f + 1]; e++) {
      const PetscInt g = parts->columns[e];
      taken |= (uint64_t)(g / WINDOW == f / WINDOW && !stiff[g]) << keys[g] / N_LENGTHS;
    }
    const PetscInt colour = stiff[f] ? 0 : PetscMin(__builtin_ctzll(~taken), N_COLOURS - 1);
    keys[f] = colour * N_LENGTHS;
    for (PetscInt e = parts->start[f] + 1; e < parts->start[f + 1]; e++) {
      const PetscInt g = parts->columns[e];
      const PetscInt later =
          stiff[f] || (g / WINDOW == f / WINDOW && keys[g] / N_LENGTHS > colour) ? g : f;
      keys[later] += keys[later] % N_LENGTHS < N_LENGTHS - 1;
    }
  }
}

/* Fills the smoother's faces, and `places` [n_free] with the reverse. */
static void order_faces(const FvpFaceMatrix *matrix, const FvpStiffFaces *stiff, PetscInt *places,
                        FvpSmoother *smoother) {
  PetscInt n_placed = stiff->n_faces, *keys = places;

  make_keys(matrix, stiff->flags, keys);
  for (PetscInt first = 0; first < smoother->n_faces; first += WINDOW) {
    const PetscInt end = PetscMin(first + WINDOW, smoother->n_faces);
    PetscInt next[N_KEYS + 1] = {n_placed};
    for (PetscInt f = first; f < end; f++) next[keys[f] + 1] += !stiff->flags[f];
    for (int key = 0; key < N_KEYS; key++) next[key + 1] += next[key];
    n_placed = next[N_KEYS];
    for (PetscInt f = first; f < end; f++)
      if (!stiff->flags[f]) places[f] = next[keys[f]]++;
  }
  for (PetscInt k = 0; k < stiff->n_faces; k++) places[stiff->list[k]] = k;
  for (PetscInt f = 0; f < smoother->n_faces; f++) smoother->faces[places[f]] = f;
}

/* Leaves where row k begins in start[k + 1]. */
static void count_rows(const FvpHybridMatrix *parts, const PetscInt *places,
                       FvpSmoother *smoother) {
  for (PetscInt f = 0; f < smoother->n_faces; f++)
    for (PetscInt e = parts->start[f] + 1; e < parts->start[f + 1]; e++) {
      const PetscInt later = PetscMax(places[f], places[parts->columns[e]]);
      smoother->start[later + 2] += later >= smoother->n_stiff;
    }
  for (PetscInt k = 0; k < smoother->n_faces; k++) smoother->start[k + 2] += smoother->start[k + 1];
}

FVP_INLINE void scale_face(const size_t size, const FvpFaceMatrix *matrix, PetscInt f, size_t place,
                           const FvpSmoother *smoother) {
  PetscReal block[MOST * MOST], diagonal[MOST];

  fvp_face_matrix_block(matrix, size, f, matrix->parts.start[f], block);
  for (size_t i = 0; i < size; i++) diagonal[i] = block[i * size + i];
  if (place < (size_t)smoother->n_stiff) {
    const PetscReal root = diagonal[0] > 0 ? 1 / sqrt(diagonal[0]) : 1;
    for (size_t i = 0; i < size * size; i++) block[i] = i % (size + 1) ? 0 : root;
  } else {
    fvp_block_invert_root(size, diagonal, block);
  }
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++)
      smoother->roots[(place * size + j) * size + i] = (float)block[i * size + j];
}

/* A hat has only a face's first coefficients, and so has G^-T times it. */
FVP_INLINE void scale_hats(const size_t size, const FvpHats *hats, size_t f, size_t place,
                           const FvpSmoother *smoother) {
  const size_t width = hats->width, n_modes = hats->n_modes;
  const float *root = smoother->roots + place * size * size;

  for (size_t k = 0; k < width; k++) {
    const float *weights = hats->weights + f * hats->stride + k * n_modes;
    PetscReal y[3] = {0};
    for (size_t i = PetscMin(size, 3); i-- > 0;) {
      y[i] = i < n_modes ? weights[i] : 0;
      for (size_t j = i + 1; j < PetscMin(size, 3); j++) y[i] -= root[i * size + j] * y[j];
      y[i] *= 1.0 / root[i * size + i];
    }
    smoother->weights[place * width + k] = (FvpQuad){(float)y[0], (float)y[1], (float)y[2], 0};
    smoother->hats[place * width + k] = hats->of_corner[f * width + k];
  }
}

/* scaled = unit G_a block G_b^T, where the roots are by columns. */
FVP_INLINE void scale_block(const size_t size, PetscReal unit, const PetscReal *block,
                            const float *a, const float *b, PetscReal scaled[MOST][MOST]) {
  PetscReal left[MOST][MOST];

  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++) {
      left[i][j] = 0;
      for (size_t k = 0; k <= i; k++) left[i][j] += unit * a[k * size + i] * block[k * size + j];
    }
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++) {
      scaled[i][j] = 0;
      for (size_t k = 0; k <= j; k++) scaled[i][j] += left[i][k] * b[k * size + j];
    }
}

FVP_INLINE void fill_rows(const size_t size, const FvpFaceMatrix *matrix, const FvpHats *hats,
                          const PetscInt *places, const FvpSmoother *smoother) {
  const FvpHybridMatrix *parts = &matrix->parts;
  const size_t area = size * size;
  PetscReal scaled[MOST][MOST];

  for (PetscInt f = 0; f < smoother->n_faces; f++) {
    const PetscInt own = places[f];
    scale_face(size, matrix, f, own, smoother);
    scale_hats(size, hats, f, own, smoother);
    for (PetscInt e = parts->start[f] + 1; e < parts->start[f + 1]; e++) {
      const PetscInt far = places[parts->columns[e]], later = PetscMax(own, far);
      if (later < smoother->n_stiff) continue;
      const PetscInt k = smoother->start[later + 1]++;
      const size_t down = own > far ? size : 1, along = own > far ? 1 : size;
      scale_block(size, matrix->unit, parts->blocks + e * area, smoother->roots + own * area,
                  smoother->roots + far * area, scaled);
      smoother->columns[k] = PetscMin(own, far);
      for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
          smoother->blocks[k * area + i * down + j * along] = (float)scaled[i][j];
    }
  }
}

FVP_WIDE static void fill(const FvpFaceMatrix *matrix, const FvpHats *hats, const PetscInt *places,
                          const FvpSmoother *smoother) {
  FVP_BY_BLOCK_SIZE(smoother->size, fill_rows, matrix, hats, places, smoother);
}

PetscErrorCode fvp_smoother_create(const FvpFaceMatrix *matrix, const FvpStiffFaces *stiff,
                                   const FvpHats *hats, FvpSmoother *smoother) {
  FVP_SCOPED PetscInt *places = NULL;
  const size_t n = matrix->faces->n_free, size = matrix->faces->size;

  *smoother = (FvpSmoother){matrix->faces->size, stiff->n_faces, matrix->faces->n_free,
                            .width = hats->width, .n_hats = hats->n_hats};
  FVP_ALLOC(n, &places);
  FVP_ALLOC(n, &smoother->faces);
  FVP_CALLOC(n + 2, &smoother->start);
  order_faces(matrix, stiff, places, smoother);
  count_rows(&matrix->parts, places, smoother);
  FVP_CALLOC((size_t)smoother->start[n + 1] + FVP_SWEEP_LEAD, &smoother->columns);
  FVP_CALLOC(smoother->start[n + 1] * size * size + 4, &smoother->blocks);
  FVP_CALLOC(n * size * size + 4, &smoother->roots);
  FVP_ALLOC(n * hats->width, &smoother->hats);
  FVP_ALLOC(n * hats->width, &smoother->weights);
  FVP_ALLOC(hats->n_hats, &smoother->hat_sums);
  FVP_ALLOC(n * fvp_smoother_quads(size), &smoother->right_side);
  FVP_ALLOC(2 * n * fvp_smoother_quads(size), &smoother->state);
  fill(matrix, hats, places, smoother);
  return 0;
}

void fvp_smoother_clear(FvpSmoother *smoother) {
  free(smoother->faces);
  free(smoother->start);
  free(smoother->columns);
  free(smoother->blocks);
  free(smoother->roots);
  free(smoother->hats);
  free(smoother->weights);
  free(smoother->hat_sums);
  free(smoother->right_side);
  free(smoother->state);
  *smoother = (FvpSmoother){0};
}
