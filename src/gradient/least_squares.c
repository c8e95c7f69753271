/* ls<q>: g minimises  sum of w^2 (D - r . g)^2  over the links, with r the offset and w = |r|^-q.
 * These are equations (26) and (27) of Syrakos et al. (2017); q = 3/2 comes from (35).
 *
 * Exact for linear fields, so first order on any mesh; second order where the neighbours come in
 * opposite pairs, and with q = 3/2 even if their distances differ. With q = 0 it fails on stretched
 * cells along a curved wall. Where the neighbours do not span the space, the cells that touch a
 * corner join in. */
#include "gradient/least_squares.h"

/* The normal equations lose about this many digits' worth; beyond it QR takes over. */
static const PetscReal least_balance = 1e-4;

/* A direction is missing if the offsets span it by less than this fraction. */
static const PetscReal rank_threshold = 1e-13;

/* In a stencil that is unsound though widened, a span below this fraction is mere round-off. */
static const PetscReal noise = 1e-9;

/* With a condition number above this, an inverse keeps too few digits. */
static const PetscReal most_condition = 1e8;

/* Sides whose normals differ by less than this (in 1 - cosine) are parts of one flat side. */
static const PetscReal coplanar = 1e-8;

/* A coarse cell's side at a level interface is split among its fine neighbours, who share one vote,
 * as in equation (41). */
static PetscReal interface_share(const FvpPatch *patch, PetscInt s) {
  const FvpVector normal = fvp_unit(patch->links[s].area);
  PetscInt n_parts = 0;

  for (PetscInt other = 0; other < patch->n_sides; other++)
    n_parts += fvp_dot(normal, fvp_unit(patch->links[other].area)) > 1 - coplanar;
  return 1.0 / n_parts;
}

/* w^2 for slot j, whose offset is in `vectors`. Distances count in cell thicknesses, so that no
 * exponent overflows. */
static inline PetscReal squared_weight(const FvpPatch *patch, PetscInt j, PetscReal exponent) {
  const PetscReal share = j < patch->n_sides ? patch->links[j].share : 1;
  const PetscReal squared = fvp_dot(patch->vectors[j], patch->vectors[j]);
  const PetscReal unit = patch->mesh->thicknesses[patch->cell];
  PetscReal weight = unit * unit / squared;

  if (!(squared > 0)) return 0;
  if (exponent != 1) weight = share * share * pow(weight / (share * share), exponent);
  if (patch->choice.weights == FVP_WEIGHTS_DISTANCE) return weight;
  if (patch->choice.weights == FVP_WEIGHTS_INTERFACE)
    return j < patch->n_sides ? weight * interface_share(patch, j) : weight;
  return weight * fvp_norm(patch->links[j < patch->n_sides ? j : 0].area);
}

static PetscBool solve_by_qr(FvpPatch *patch, PetscReal exponent, PetscReal threshold) {
  const PetscInt n = patch->n_slots, dim = patch->mesh->dim;
  FvpQr qr = {.n_rows = n, .n_columns = dim, .columns = patch->weights};

  for (PetscInt j = 0; j < n; j++) {
    patch->numbers[j] = sqrt(squared_weight(patch, j, exponent));
    for (PetscInt i = 0; i < dim; i++)
      qr.columns[i * n + j] = patch->numbers[j] * fvp_component(patch->vectors[j], i);
  }
  const PetscInt rank = fvp_qr_factor(&qr, threshold);
  fvp_qr_invert(&qr);
  for (PetscInt i = 0; i < dim; i++)
    for (PetscInt j = 0; j < n; j++) patch->weights[i * n + j] *= patch->numbers[j];
  return rank == dim && fvp_patch_is_sound(patch);
}

static PetscBool touch(const FvpCells *cells, PetscInt a, PetscInt b) {
  for (FvpNodeWalk first = fvp_cells_walk_nodes(cells, a); fvp_node_next(&first);)
    for (FvpNodeWalk second = fvp_cells_walk_nodes(cells, b); fvp_node_next(&second);)
      if (*first.vertex == *second.vertex) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Adds the cells that touch this one and can be reached without crossing a jump. One layer of
 * ghosts holds them all. */
static PetscErrorCode widen(FvpPatch *patch) {
  const FvpMesh *mesh = patch->mesh;

  fvp_patch_index_sides(patch);
  for (PetscInt j = 0; j < patch->n_slots; j++) {
    if (j < patch->n_sides && patch->links[j].kind != FVP_LINK_SMOOTH) continue;
    const PetscInt from = patch->slots[j];
    for (PetscInt s = mesh->side_start[from]; s < mesh->side_start[from + 1]; s++) {
      const PetscInt c = mesh->across[s];
      if (c < 0 || c >= mesh->n_cells || c == patch->cell || fvp_patch_column(patch, c) >= 0 ||
          fvp_problem_contact(patch->problem, s) == FVP_JUMP || !touch(mesh->cells, patch->cell, c))
        continue;
      PetscCall(fvp_patch_add_slot(patch, c));
      patch->vectors[patch->n_slots - 1] =
          fvp_subtract(mesh->centroids[c], mesh->centroids[patch->cell]);
    }
  }
  return 0;
}

/* QR judges each axis by its own length, so it cannot tell that all offsets along one are noise. */
static void drop_noisy_axes(FvpPatch *patch) {
  for (PetscInt i = 0; i < patch->mesh->dim; i++) {
    const FvpVector axis = {i == 0, i == 1, i == 2};
    PetscReal span = 0, extent = 0;
    for (PetscInt j = 0; j < patch->n_slots; j++)
      span = fmax(span, fabs(fvp_dot(patch->vectors[j], axis)));
    for (PetscInt s = 0; s < patch->n_sides; s++)
      extent = fmax(extent, fabs(fvp_dot(patch->links[s].to_face, axis)));
    for (PetscInt j = 0; j < patch->n_slots && span < noise * extent; j++)
      patch->vectors[j] = fvp_step(patch->vectors[j], -fvp_dot(patch->vectors[j], axis), axis);
  }
}

static PetscErrorCode build_carefully(FvpPatch *patch, PetscReal exponent) {
  for (PetscInt s = 0; s < patch->n_sides; s++) patch->vectors[s] = patch->links[s].offset;
  if (solve_by_qr(patch, exponent, rank_threshold)) return 0;
  PetscCall(widen(patch));
  if (solve_by_qr(patch, exponent, rank_threshold)) return 0;
  drop_noisy_axes(patch);
  patch->reduced = patch->lowered = !solve_by_qr(patch, exponent, noise);
  return 0;
}

static inline PetscBool solve_normal_equations(FvpPatch *patch) {
  FvpMatrix normal = {0}, inverse;

  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpVector offset = patch->vectors[s] = patch->links[s].offset;
    patch->vectors[s] = fvp_scale(squared_weight(patch, s, patch->choice.parameter), offset);
    fvp_matrix_add_outer(&normal, patch->vectors[s], offset);
  }
  if (!(fvp_matrix_invert(patch->mesh->dim, &normal, &inverse) > least_balance)) return PETSC_FALSE;
  fvp_patch_set_gradient(patch, &inverse);
  return PETSC_TRUE;
}

static PetscErrorCode build(FvpPatch *patch) {
  return solve_normal_equations(patch) ? 0 : build_carefully(patch, patch->choice.parameter);
}

PetscErrorCode fvp_least_squares_fit(FvpPatch *patch) {
  patch->n_slots = patch->n_sides;
  patch->n_terms = patch->mesh->dim;
  return build_carefully(patch, 1);
}

static PetscReal squared_size(const FvpMatrix *m) {
  return fvp_dot(m->x, m->x) + fvp_dot(m->y, m->y) + fvp_dot(m->z, m->z);
}

PetscErrorCode fvp_least_squares_or_solve(FvpPatch *patch, const FvpMatrix *matrix,
                                          PetscBool *solved) {
  static const PetscReal surely_sound = 0.1;
  FvpMatrix inverse;
  const PetscReal balance = fvp_matrix_invert(patch->mesh->dim, matrix, &inverse);

  fvp_patch_set_gradient(patch, &inverse);
  const PetscBool sound =
      squared_size(matrix) * squared_size(&inverse) < most_condition * most_condition &&
      ((balance > surely_sound && balance < 2) || fvp_patch_is_sound(patch));
  if (solved) *solved = sound;
  return sound ? 0 : fvp_least_squares_fit(patch);
}

const FvpGradientScheme fvp_gradient_least_squares = {
    .name = "ls<q>",
    .summary = "least squares, weights 1/distance^q: ls (= ls1), ls0, ls1.5, ...",
    .consistent = PETSC_TRUE,
    .weighted = PETSC_TRUE,
    .halo_depth = 1,
    .implied = 1,
    .build = build,
    .build_from_offsets = solve_normal_equations,
};
