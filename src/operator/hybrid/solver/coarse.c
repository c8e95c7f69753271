#include "operator/hybrid/solver/coarse.h"

/* What a face's coefficients do not tell of its corners costs no energy, and would leave the matrix
 * singular. It is given this share of the softest neighbouring face's, so that it locks nothing. */
static const PetscReal unseen_share = 0.05;

/* A factor is tried up to this many hats, or on thin cells, and kept if it has no more entries than
 * this many times the fine matrix. */
enum { FEW_HATS = 1500 };
static const double allowance = 2;

typedef struct {
  const FvpFaceMatrix *matrix;
  const FvpHats *hats;
  PetscInt *start, *corners; /* the corners of each local hat */

  /* The row that is being summed. */
  PetscInt n_columns, *columns;
  PetscInt *latest; /* [n_hats] the last row that had the column */
  PetscReal *sums;  /* [n_hats] */

  size_t n_entries, capacities[3];
  PetscInt *entry_rows, *entry_columns;
  PetscReal *entries;
} Product;

static void clear_product(Product *product) {
  free(product->start);
  free(product->corners);
  free(product->columns);
  free(product->latest);
  free(product->sums);
  free(product->entry_rows);
  free(product->entry_columns);
  free(product->entries);
}

static PetscErrorCode list_corners_by_hat(Product *product) {
  const FvpHats *hats = product->hats;
  const PetscInt n_corners = product->matrix->faces->n_free * hats->width;

  FVP_CALLOC(hats->n_hats + 2, &product->start);
  FVP_ALLOC(n_corners, &product->corners);
  for (PetscInt i = 0; i < n_corners; i++) product->start[hats->of_corner[i] + 2]++;
  for (PetscInt h = 0; h < hats->n_hats; h++) product->start[h + 2] += product->start[h + 1];
  for (PetscInt i = 0; i < n_corners; i++)
    product->corners[product->start[hats->of_corner[i] + 1]++] = i;
  return 0;
}

static inline void add(Product *product, PetscInt row, PetscInt column, PetscReal value) {
  if (product->latest[column] != row) {
    product->latest[column] = row;
    product->columns[product->n_columns++] = column;
    product->sums[column] = 0;
  }
  product->sums[column] += value;
}

static void add_unseen(Product *product, PetscInt row, PetscInt f, PetscInt corner) {
  const FvpFaceMatrix *matrix = product->matrix;
  const FvpHats *hats = product->hats;
  PetscReal projector[FVP_MOST_CORNERS][FVP_MOST_CORNERS], softest = INFINITY;

  if (f >= matrix->faces->n_owned || !fvp_hats_unseen(matrix->hybrid, hats, f, projector)) return;
  for (PetscInt e = matrix->parts.start[f]; e < matrix->parts.start[f + 1]; e++)
    if (matrix->parts.columns[e] < matrix->faces->n_owned)
      softest =
          fmin(softest, matrix->diagonal[(size_t)matrix->parts.columns[e] * matrix->faces->size]);
  for (PetscInt j = 0; j < hats->width; j++)
    add(product, row, hats->of_corner[f * hats->width + j],
        unseen_share * matrix->unit * softest * projector[corner][j]);
}

/* Adds what one corner of one face gives to its hat's row. */
FVP_KERNEL void add_corner(const size_t size, Product *product, PetscInt row, size_t corner) {
  const FvpFaceMatrix *matrix = product->matrix;
  const FvpHats *hats = product->hats;
  const size_t width = hats->width, n_modes = size == 3 ? (size_t)hats->n_modes : PetscMin(size, 3);
  const PetscInt f = (PetscInt)(corner / width);
  const float *own = hats->weights + f * hats->stride + corner % width * n_modes;

  for (PetscInt e = matrix->parts.start[f]; e < matrix->parts.start[f + 1]; e++) {
    const PetscInt far = matrix->parts.columns[e];
    const PetscReal *block = matrix->parts.blocks + e * size * size;
    PetscReal left[3] = {0};
    if (far >= matrix->faces->n_free) continue;
    for (size_t i = 0; i < n_modes; i++)
      for (size_t j = 0; j < n_modes; j++) left[j] += own[i] * block[i * size + j];
    if (far == f && matrix->anchors && f < matrix->faces->n_owned)
      left[0] += own[0] * matrix->anchors[f];
    const float *weights = hats->weights + far * hats->stride;
    for (size_t k = 0; k < width; k++) {
      PetscReal value = 0;
      for (size_t j = 0; j < n_modes; j++) value += left[j] * weights[k * n_modes + j];
      add(product, row, hats->of_corner[far * width + k], matrix->unit * value);
    }
  }
  add_unseen(product, row, f, (PetscInt)(corner % width));
}

static PetscErrorCode sum_row(Product *product, PetscInt row) {
  product->n_columns = 0;
  for (PetscInt k = product->start[row]; k < product->start[row + 1]; k++)
    FVP_BY_BLOCK_SIZE(product->matrix->faces->size, add_corner, product, row, product->corners[k]);

  const size_t n = product->n_entries + product->n_columns;
  FVP_RESERVE(n, &product->capacities[0], &product->entry_rows);
  FVP_RESERVE(n, &product->capacities[1], &product->entry_columns);
  FVP_RESERVE(n, &product->capacities[2], &product->entries);
  for (PetscInt k = 0; k < product->n_columns; k++) {
    product->entry_rows[product->n_entries] = product->hats->globals[row];
    product->entry_columns[product->n_entries] = product->hats->globals[product->columns[k]];
    product->entries[product->n_entries++] = product->sums[product->columns[k]];
  }
  return 0;
}

static PetscErrorCode sum_rows(Product *product) {
  const PetscInt n = product->hats->n_hats;

  PetscCall(list_corners_by_hat(product));
  FVP_ALLOC(n, &product->columns);
  FVP_ALLOC(n, &product->latest);
  FVP_ALLOC(n, &product->sums);
  for (PetscInt h = 0; h < n; h++) product->latest[h] = -1;
  for (PetscInt h = 0; h < n; h++) PetscCall(sum_row(product, h));
  return 0;
}

static PetscErrorCode assemble(const FvpFaceMatrix *matrix, const FvpHats *hats, Mat *assembled) {
  FVP_OWNED(clear_product) Product product = {.matrix = matrix, .hats = hats};

  FVP_TOGETHER(matrix->comm, sum_rows(&product));
  PetscCall(MatCreate(matrix->comm, assembled));
  PetscCall(
      MatSetSizes(*assembled, hats->n_owned, hats->n_owned, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*assembled, MATAIJ));
  PetscCall(MatSetPreallocationCOO(*assembled, (PetscCount)product.n_entries, product.entry_rows,
                                   product.entry_columns));
  PetscCall(MatSetValuesCOO(*assembled, product.entries, INSERT_VALUES));
  return MatSetOption(*assembled, MAT_SPD, PETSC_TRUE);
}

PetscErrorCode fvp_coarse_create(const FvpFaceMatrix *matrix, PetscBool thin, FvpCoarse *coarse) {
  FVP_OWNED(MatDestroy) Mat assembled = NULL;
  const FvpMethod method = {.prefix = "mg_coarse_", .ksp_type = KSPPREONLY, .pc_type = PCHYPRE};
  const FvpHats *hats = &coarse->hats;
  PetscInt n_global;

  PetscCall(fvp_hats_create(matrix->hybrid, &coarse->hats));
  FVP_ALLOC(hats->n_hats, &coarse->values);
  FVP_ALLOC(hats->n_owned, &coarse->right_side);
  FVP_ALLOC(hats->n_owned, &coarse->solution);
  PetscCall(assemble(matrix, hats, &assembled));
  PetscCall(MatGetSize(assembled, &n_global, NULL));
  if (thin || n_global <= FEW_HATS)
    PetscCall(fvp_factor_create(assembled, allowance * matrix->n_entries, &coarse->factor));
  return coarse->factor.factor ? 0 : fvp_library_solver_for(assembled, method, &coarse->multigrid);
}

void fvp_coarse_clear(FvpCoarse *coarse) {
  fvp_hats_clear(&coarse->hats);
  free(coarse->values);
  free(coarse->right_side);
  free(coarse->solution);
  fvp_factor_clear(&coarse->factor);
  fvp_library_solver_clear(&coarse->multigrid);
  *coarse = (FvpCoarse){0};
}

PetscErrorCode fvp_coarse_solve(const FvpCoarse *coarse) {
  PetscSF copies = coarse->hats.copies;

  PetscCall(PetscArrayzero(coarse->right_side, coarse->hats.n_owned));
  PetscCall(PetscSFReduceBegin(copies, MPIU_REAL, coarse->values, coarse->right_side, MPI_SUM));
  PetscCall(PetscSFReduceEnd(copies, MPIU_REAL, coarse->values, coarse->right_side, MPI_SUM));
  PetscCall(
      coarse->factor.factor
          ? fvp_factor_solve(&coarse->factor, coarse->right_side, coarse->solution)
          : fvp_library_solver_apply(&coarse->multigrid, coarse->right_side, coarse->solution));
  PetscCall(PetscSFBcastBegin(copies, MPIU_REAL, coarse->solution, coarse->values, MPI_REPLACE));
  return PetscSFBcastEnd(copies, MPIU_REAL, coarse->solution, coarse->values, MPI_REPLACE);
}
