/* With A = H + H^T, where H has the stored triangle and half of the diagonal, each face adds its
 * rows of P^T H P to a table of pairs of hats. */
#include "operator/hybrid/solver/galerkin.h"

/* What a face's coefficients do not tell of its corners costs no energy, and would leave the matrix
 * singular. It is given this share of the softest neighbouring face's, so that it locks nothing. */
static const PetscReal unseen_share = 0.05;

enum { FIRST_BITS = 4 };

typedef struct {
  PetscInt high, low; /* one more than the later hat, so 0 in a free slot; and the earlier hat */
  PetscReal sum;
} Pair;

typedef struct {
  const FvpFaceMatrix *matrix;
  const FvpHats *hats;
  PetscReal *softest; /* [n_owned] the least diagonal entry of a face and its neighbours */

  /* A hash table, in which a hat's pairs are first tried in its own 2^bits slots. */
  int bits;
  size_t n_slots, n_pairs;
  Pair *pairs;

  /* One face's rows of H P. */
  PetscInt n_columns, *columns;
  PetscReal (*rows)[3]; /* [n_hats] */
  PetscInt *latest;     /* [n_hats] one more than the last face that had the column */
} Product;

static void clear_product(Product *product) {
  free(product->softest);
  free(product->pairs);
  free(product->columns);
  free(product->rows);
  free(product->latest);
}

static inline Pair *find_pair(const Product *product, PetscInt high, PetscInt low) {
  const uint64_t hash = (uint64_t)low * 0x9E3779B97F4A7C15U;
  size_t slot = ((size_t)(high - 1) << product->bits) + (hash >> (64 - product->bits));

  for (size_t step = 1;; slot = (slot + step++) & (product->n_slots - 1)) {
    Pair *pair = product->pairs + slot;
    if ((pair->high == high && pair->low == low) || pair->high == 0) return pair;
  }
}

/* Keeps a third of the slots free, after that many more pairs. */
static PetscErrorCode make_room(Product *product, size_t n_more) {
  while (3 * (product->n_pairs + n_more) >= 2 * product->n_slots) {
    FVP_SCOPED Pair *old = FVP_TAKE(&product->pairs);
    const size_t n_old = product->n_slots;
    product->bits = n_old ? product->bits + 1 : FIRST_BITS;
    product->n_slots = 1;
    while (product->n_slots < (size_t)product->hats->n_hats << product->bits) product->n_slots *= 2;
    FVP_CALLOC(product->n_slots, &product->pairs);
    for (size_t i = 0; i < n_old; i++)
      if (old[i].high) *find_pair(product, old[i].high, old[i].low) = old[i];
  }
  return 0;
}

static inline void add(Product *product, PetscInt a, PetscInt b, PetscReal value) {
  const PetscInt high = PetscMax(a, b) + 1, low = PetscMin(a, b);
  Pair *pair = find_pair(product, high, low);

  product->n_pairs += pair->high == 0;
  *pair = (Pair){high, low, pair->sum + value};
}

static PetscErrorCode find_softest(Product *product) {
  const FvpFaceMatrix *matrix = product->matrix;
  const size_t size = matrix->faces->size;

  FVP_ALLOC(matrix->faces->n_owned, &product->softest);
  PetscReal *softest = product->softest;
  for (PetscInt f = 0; f < matrix->faces->n_owned; f++) {
    softest[f] = INFINITY;
    for (PetscInt e = matrix->parts.start[f]; e < matrix->parts.start[f + 1]; e++) {
      const PetscInt g = matrix->parts.columns[e];
      softest[f] = PetscMin(softest[f], matrix->diagonal[g * size]);
      softest[g] = PetscMin(softest[g], matrix->diagonal[f * size]);
    }
  }
  return 0;
}

static void add_unseen(Product *product, PetscInt f) {
  const FvpHats *hats = product->hats;
  const PetscInt *corners = hats->of_corner + (size_t)f * hats->width;
  PetscReal projector[FVP_MOST_CORNERS][FVP_MOST_CORNERS];

  if (!fvp_hats_unseen(product->matrix->hybrid, hats, f, projector)) return;
  for (PetscInt i = 0; i < hats->width; i++)
    for (PetscInt j = 0; j <= i; j++)
      add(product, corners[i], corners[j],
          (i == j ? 0.5 : 1) * unseen_share * product->softest[f] * projector[i][j]);
}

FVP_INLINE void sum_rows(const size_t n_modes, Product *product, PetscInt f) {
  const FvpHybridMatrix *parts = &product->matrix->parts;
  const FvpHats *hats = product->hats;
  const size_t size = product->matrix->faces->size, width = hats->width;
  PetscInt n_columns = 0;

  for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++) {
    const size_t g = parts->columns[e];
    const PetscReal share = e == parts->start[f] ? 0.5 : 1;
    PetscReal block[3][3];
    for (size_t i = 0; i < n_modes; i++)
      for (size_t j = 0; j < n_modes; j++)
        block[i][j] = share * parts->blocks[(e * size + i) * size + j];
    if (e == parts->start[f]) block[0][0] += 0.5 * fvp_face_matrix_anchor(product->matrix, f);
    for (size_t k = 0; k < width; k++) {
      const float *weights = hats->weights + g * hats->stride + k * n_modes;
      const PetscInt hat = hats->of_corner[g * width + k];
      product->columns[n_columns] = hat;
      n_columns += product->latest[hat] != f + 1;
      product->latest[hat] = f + 1;
      for (size_t i = 0; i < n_modes; i++) {
        PetscReal sum = product->rows[hat][i];
        for (size_t j = 0; j < n_modes; j++) sum += block[i][j] * weights[j];
        product->rows[hat][i] = sum;
      }
    }
  }
  product->n_columns = n_columns;
}

FVP_INLINE PetscErrorCode add_faces(const size_t n_modes, Product *product) {
  const FvpHats *hats = product->hats;
  const size_t width = hats->width;

  for (PetscInt f = 0; f < product->matrix->faces->n_free; f++) {
    sum_rows(n_modes, product, f);
    PetscCall(make_room(product, width * product->n_columns));
    for (PetscInt i = 0; i < product->n_columns; i++) {
      PetscReal *row = product->rows[product->columns[i]];
      for (size_t k = 0; k < width; k++) {
        const float *weights = hats->weights + f * hats->stride + k * n_modes;
        PetscReal sum = 0;
        for (size_t j = 0; j < n_modes; j++) sum += weights[j] * row[j];
        add(product, hats->of_corner[f * width + k], product->columns[i], sum);
      }
      row[0] = row[1] = row[2] = 0;
    }
    if (product->softest && f < product->matrix->faces->n_owned) add_unseen(product, f);
  }
  return 0;
}

static PetscErrorCode sum_pairs(Product *product) {
  const FvpHats *hats = product->hats;

  FVP_ALLOC(hats->n_hats + 1, &product->columns);
  FVP_CALLOC(hats->n_hats, &product->rows);
  FVP_CALLOC(hats->n_hats, &product->latest);
  if (hats->width > hats->n_modes) PetscCall(find_softest(product));
  return hats->n_modes == 1   ? add_faces(1, product)
         : hats->n_modes == 2 ? add_faces(2, product)
                              : add_faces(3, product);
}

PetscErrorCode fvp_galerkin_assemble(const FvpFaceMatrix *matrix, const FvpHats *hats,
                                     Mat *assembled) {
  FVP_OWNED(clear_product) Product product = {.matrix = matrix, .hats = hats};
  FVP_SCOPED PetscInt *rows = NULL, *columns = NULL;
  FVP_SCOPED PetscReal *values = NULL;
  size_t n = 0;

  FVP_TOGETHER(matrix->comm, sum_pairs(&product));
  FVP_ALLOC(2 * product.n_pairs, &rows);
  FVP_ALLOC(2 * product.n_pairs, &columns);
  FVP_ALLOC(2 * product.n_pairs, &values);
  for (size_t i = 0; i < product.n_slots; i++) {
    const Pair *pair = product.pairs + i;
    if (!pair->high) continue;
    rows[n] = columns[n + 1] = hats->globals[pair->high - 1];
    columns[n] = rows[n + 1] = hats->globals[pair->low];
    values[n] = values[n + 1] = matrix->unit * pair->sum;
    n += 2;
  }
  PetscCall(MatCreate(matrix->comm, assembled));
  PetscCall(
      MatSetSizes(*assembled, hats->n_owned, hats->n_owned, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*assembled, MATAIJ));
  PetscCall(MatSetPreallocationCOO(*assembled, (PetscCount)n, rows, columns));
  PetscCall(MatSetValuesCOO(*assembled, values, INSERT_VALUES));
  return MatSetOption(*assembled, MAT_SPD, PETSC_TRUE);
}
