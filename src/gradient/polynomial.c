/* The polynomial passes through phi(P), and fits the neighbours by least squares with row weights
 * 1 / (distance^2 + core)^2. The stencil grows until it has over twice as many slots as there are
 * terms, and supports them all. It never crosses a jump or a seam.
 *
 * Distances and monomials are taken in the metric that makes the stencil round, so stretched cells
 * fit as well as square ones. Terms of degree 3 that no stencil supports are dropped.
 *
 * Each fit is then judged by how much it magnifies. A cubic that fails gives way to a quadratic,
 * and that to the gradient ls. */
#include "gradient/polynomial.h"

#include "gradient/layers.h"
#include "gradient/least_squares.h"

/* The core, over the mean of distance^2, which in the metric is dim / n_slots. Without one the fit
 * passes through the nearest cells, their jumps no longer steady the flux, and the outer loop takes
 * ten times the iterations in thin fins. A larger one costs accuracy. */
static const PetscReal softening[] = {[2] = 0.3, [3] = 0.5}; /* by dimension */

/* A term is supported if this fraction of its column is independent of the terms before it. */
static const PetscReal support_threshold = 2e-2;

/* A fit is refused if a term that it keeps has less than this fraction, or if it magnifies fluxes
 * by more than this. On good meshes, and on Kershaw's, the fraction is above 0.23 and the factor
 * below 1.9; in a strip two cells wide they reach 0.02 and 57. */
static const PetscReal least_independence = 0.125, most_magnification = 3;

/* Slots a term: as many as are sought, and the fewest accepted. With fewer, a fit all but
 * interpolates, and its fluxes can be singular. */
static const PetscReal surplus = 2.3, least_surplus = 1.5;

/* The fewest cells a term of a whole cubic. A body with fewer has so few boundary faces that a
 * harmonic cubic may vanish on them all, as x y z does on a cube of 24 tetrahedra, and join phi
 * unseen. */
static const PetscReal least_cells = 1.25;

/* A direction is missing if the stencil spans it by less than this fraction. */
static const PetscReal rank_threshold = 1e-12;

/* Each monomial is an earlier one times a variable; the first dim are the variables themselves. */
static const struct {
  unsigned char earlier, variable;
} monomials[2][FVP_MOST_COLUMNS] = {
    /* clang-format off */
    {[2] = {0, 0}, {0, 1}, {1, 1},
           {2, 0}, {2, 1}, {3, 1}, {4, 1}},
    {[3] = {0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2},
           {3, 0}, {3, 1}, {4, 1}, {5, 1}, {3, 2}, {4, 2}, {5, 2}, {6, 2}, {7, 2}, {8, 2}},
    /* clang-format on */
};

/* As fvp_polynomial_add(), in the metric's variables throughout. */
static inline void add_monomials(const FvpPatch *patch, FvpVector r, PetscReal value,
                                 FvpVector slope, PetscInt first, PetscReal *row) {
  const PetscInt dim = patch->mesh->dim;
  const FvpVector at = fvp_matrix_apply(&patch->metric, r);
  const FvpVector along = fvp_matrix_apply(&patch->metric, slope);
  PetscReal values[FVP_MOST_COLUMNS] = {at.x, at.y, at.z};
  PetscReal slopes[FVP_MOST_COLUMNS] = {along.x, along.y, along.z};

  for (PetscInt t = dim; t < patch->n_terms; t++) {
    const int a = monomials[dim - 2][t].earlier, b = monomials[dim - 2][t].variable;
    values[t] = values[a] * values[b];
    slopes[t] = slopes[a] * values[b] + values[a] * slopes[b];
  }
  for (PetscInt t = first; t < patch->n_terms; t++) row[t] += value * values[t] + slopes[t];
}

void fvp_polynomial_add(const FvpPatch *patch, FvpVector r, PetscReal value, FvpVector slope,
                        PetscReal *row) {
  const PetscInt dim = patch->mesh->dim;

  for (PetscInt i = 0; i < dim; i++) row[i] += fvp_component(fvp_step(slope, value, r), i);
  if (patch->n_terms > dim) add_monomials(patch, r, value, slope, dim, row);
}

/* Where slot j's value is taken, from P; zero for a barred side, which then has no weight. */
static FvpVector place_of(const FvpPatch *patch, PetscInt j) {
  const FvpMesh *mesh = patch->mesh;
  const PetscInt slot = patch->slots[j], b = slot - mesh->n_cells;

  if (fvp_layers_is_barred(patch, j)) return (FvpVector){0, 0, 0};
  return fvp_subtract(b < 0 ? mesh->centroids[slot] : mesh->boundary[b].face.centroid,
                      mesh->centroids[patch->cell]);
}

/* With the places as the rows of Q R, the metric is the inverse of R^T. */
static void choose_metric(FvpPatch *patch) {
  const PetscInt n = patch->n_slots, dim = patch->mesh->dim;
  FvpQr qr;
  FvpVector rows[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, dim == 3}};

  qr.n_rows = n, qr.n_columns = dim, qr.columns = patch->weights;
  for (PetscInt j = 0; j < n; j++)
    for (PetscInt i = 0; i < dim; i++) qr.columns[i * n + j] = fvp_component(patch->vectors[j], i);
  (void)fvp_qr_factor(&qr, rank_threshold);
  for (PetscInt i = 0; i < dim; i++) {
    for (PetscInt k = 0; k < i; k++) rows[i] = fvp_step(rows[i], -qr.triangle[k][i], rows[k]);
    rows[i] = fvp_scale(qr.triangle[i][i] > 0 ? 1 / qr.triangle[i][i] : 0, rows[i]);
  }
  patch->metric = (FvpMatrix){rows[0], rows[1], rows[2]};
}

/* The condition turns a wall's slot into  fixity phi(c) + freedom (phi(its cell) + flux / t). */
static void describe_wall(const FvpPatch *patch, PetscInt j, PetscReal *columns) {
  const FvpMesh *mesh = patch->mesh;
  const PetscInt b = patch->slots[j] - mesh->n_cells;
  const FvpWall *wall = patch->walls + b;
  const FvpVector none = {0, 0, 0}, place = patch->vectors[j];
  const FvpVector to_cell =
      fvp_subtract(mesh->centroids[mesh->boundary[b].cell], mesh->centroids[patch->cell]);
  const FvpVector conormal_over_t = fvp_subtract(fvp_subtract(place, to_cell), wall->shift);
  PetscReal row[FVP_MOST_COLUMNS] = {0};

  add_monomials(patch, place, wall->fixity, fvp_scale(wall->freedom, conormal_over_t), 0, row);
  add_monomials(patch, to_cell, wall->freedom, none, 0, row);
  for (PetscInt t = 0; t < patch->n_terms; t++) columns[t * patch->n_slots + j] = row[t];
}

/* Fills `columns` [n_terms][n_slots] with what each slot holds, less phi(P), for each monomial; and
 * `numbers` with the slots' weights. */
static void describe_slots(FvpPatch *patch, PetscReal *columns) {
  const PetscInt n = patch->n_slots, dim = patch->mesh->dim, n_cells = patch->mesh->n_cells;

  for (PetscInt j = 0; j < n; j++) {
    const FvpVector place = fvp_matrix_apply(&patch->metric, patch->vectors[j]);
    const PetscReal squared = fvp_dot(place, place), softened = squared + softening[dim] * dim / n;
    for (PetscInt i = 0; i < dim; i++) columns[i * n + j] = fvp_component(place, i);
    patch->numbers[j] = squared > 0 ? 1 / (softened * softened) : 0;
  }
  for (PetscInt t = dim; t < patch->n_terms; t++) {
    const PetscInt a = monomials[dim - 2][t].earlier, b = monomials[dim - 2][t].variable;
#pragma omp simd
    for (PetscInt j = 0; j < n; j++) columns[t * n + j] = columns[a * n + j] * columns[b * n + j];
  }
  for (PetscInt j = 0; j < n; j++)
    if (patch->slots[j] >= n_cells && patch->walls[patch->slots[j] - n_cells].freedom > 0)
      describe_wall(patch, j, columns);
}

/* Multiplies each slot's entries in the patch's weights by its number. */
static void weigh(FvpPatch *patch) {
  const PetscInt n = patch->n_slots;

  for (PetscInt t = 0; t < patch->n_terms; t++) {
#pragma omp simd
    for (PetscInt j = 0; j < n; j++) patch->weights[t * n + j] *= patch->numbers[j];
  }
}

/* Factors the weighted system of the present stencil. */
static void factor(FvpPatch *patch, FvpQr *qr) {
  for (PetscInt j = 0; j < patch->n_slots; j++) patch->vectors[j] = place_of(patch, j);
  choose_metric(patch);
  describe_slots(patch, patch->weights);
  weigh(patch);
  qr->n_rows = patch->n_slots, qr->n_columns = patch->n_terms, qr->columns = patch->weights;
  (void)fvp_qr_factor(qr, support_threshold);
}

/* Turns the factors into weights, with the first dim terms as the gradient in x. */
static void finish(FvpPatch *patch, FvpQr *qr) {
  const PetscInt n = patch->n_slots, dim = patch->mesh->dim;
  PetscReal *weights = patch->weights;

  fvp_qr_invert(qr);
  weigh(patch);
  for (PetscInt j = 0; j < n; j++) {
    const FvpVector scaled = fvp_patch_gradient_weight(patch, j);
    const FvpVector weight = fvp_matrix_apply_transposed(&patch->metric, scaled);
    for (PetscInt i = 0; i < dim; i++) weights[i * n + j] = fvp_component(weight, i);
  }
}

/* The largest flux through the cell's sides that differences of 1 can give, over the largest that
 * they give to two-point fluxes. It is the same for any stretching of the mesh. */
static PetscReal magnification(FvpPatch *patch) {
  const PetscInt n = patch->n_slots;
  PetscReal fitted = 0, two_point = 0, *flux = patch->numbers;

  for (const FvpLink *link = patch->links; link < patch->links + patch->n_sides; link++) {
    PetscReal row[FVP_MOST_COLUMNS] = {0};
    fvp_polynomial_add(patch, link->to_face, 0, link->area, row);
    memset(flux, 0, n * sizeof *flux);
    for (PetscInt t = 0; t < patch->n_terms; t++)
      fvp_dense_step(n, flux, row[t], patch->weights + (size_t)t * n);
#pragma omp simd reduction(+ : fitted)
    for (PetscInt j = 0; j < n; j++) fitted += fabs(flux[j]);
    two_point += fvp_dot(link->area, link->area) /
                 fvp_link_depth(patch->mesh, patch->cell, link->area, link->to_face);
  }
  return fitted / two_point;
}

/* Whether the stencil tells term t well from those before it. Points that lie near a quadric do
 * not, as along a bent layer or in a thin one. */
static PetscBool is_distinct(const FvpQr *qr, PetscInt t) {
  PetscReal squared = 0;

  for (PetscInt i = 0; i <= t; i++) squared += qr->triangle[i][t] * qr->triangle[i][t];
  return qr->triangle[t][t] > least_independence * sqrt(squared);
}

/* Whether each term is distinct, or else was dropped and is not among the first `n_needed`. */
static PetscBool separates_terms(const FvpQr *qr, PetscInt n_needed) {
  for (PetscInt t = 0; t < qr->n_columns; t++)
    if (!is_distinct(qr, t) && (t < n_needed || qr->triangle[t][t] > 0)) return PETSC_FALSE;
  return PETSC_TRUE;
}

static PetscBool lacks_cells(const FvpPatch *patch, PetscInt degree) {
  PetscInt n_cells = 0;

  if (degree < 3) return PETSC_FALSE;
  for (PetscInt j = 0; j < patch->n_slots; j++) n_cells += patch->slots[j] < patch->mesh->n_cells;
  return n_cells < least_cells * patch->n_terms;
}

/* The terms of each degree, less the constant. */
static PetscInt count_terms(const FvpPatch *patch, PetscInt degree) {
  static const PetscInt n_terms[2][4] = {{0, 2, 5, 9}, {0, 3, 9, 19}};
  return n_terms[patch->mesh->dim - 2][degree];
}

/* Grows the stencil while that makes more terms distinct, and gives their number. If that is all of
 * them, `qr` holds the factors. */
static PetscErrorCode grow(FvpPatch *patch, PetscInt degree, FvpQr *qr, PetscInt *best_rank) {
  const PetscInt most_layers = degree == 2 ? FVP_QUADRATIC_LAYERS : FVP_CUBIC_LAYERS;
  const PetscInt n_wanted = patch->n_terms = count_terms(patch, degree);
  PetscInt best_size = patch->n_slots;

  *best_rank = -1;
  fvp_patch_index_sides(patch);
  for (PetscInt layer = 2; layer <= most_layers && *best_rank < n_wanted; layer++) {
    const PetscInt end = patch->n_slots;
    PetscCall(fvp_layers_add(patch));
    if (layer > 2 && layer < most_layers - 1 && *best_rank < 0)
      fvp_layers_prefer_notches(patch, end);
    const PetscBool small = patch->n_slots < surplus * n_wanted || lacks_cells(patch, degree);
    if (small && layer < most_layers) continue;
    PetscInt rank = 0;
    factor(patch, qr);
    for (PetscInt t = 0; t < n_wanted; t++) rank += is_distinct(qr, t);
    if (rank <= *best_rank) break;
    *best_rank = rank;
    best_size = patch->n_slots;
  }
  patch->n_slots = best_size;
  return 0;
}

/* Makes the weights of the highest degree up to `wanted` that passes; `degree` is 1 if none does.
 */
static PetscErrorCode fit_highest(FvpPatch *patch, PetscInt wanted, PetscInt *degree) {
  PetscInt rank;
  FvpQr qr;

  PetscCall(grow(patch, wanted, &qr, &rank));
  const PetscBool whole = rank == patch->n_terms;
  patch->reduced = !whole;
  for (*degree = wanted - (whole && lacks_cells(patch, wanted)); *degree > 1; --*degree) {
    patch->n_terms = count_terms(patch, *degree);
    if (patch->n_slots < least_surplus * patch->n_terms) continue;
    if (!whole || *degree < wanted) factor(patch, &qr);
    if (!separates_terms(&qr, count_terms(patch, 2))) continue;
    finish(patch, &qr);
    if (magnification(patch) <= most_magnification) break;
  }
  return 0;
}

PetscErrorCode fvp_polynomial_fit(FvpPatch *patch, PetscInt degree) {
  PetscInt reached = 1;

  if (!fvp_layers_are_bent(patch)) PetscCall(fit_highest(patch, degree, &reached));
  if (reached == 1) PetscCall(fvp_least_squares_fit(patch));
  if (reached < degree) patch->reduced = patch->lowered = PETSC_TRUE;
  return 0;
}
