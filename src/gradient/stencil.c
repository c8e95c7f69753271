#include "gradient/stencil.h"

#include <string.h>

static PetscErrorCode reserve(FvpStencil *stencil, size_t n_slots) {
  FVP_RESERVE(n_slots, &stencil->capacity, &stencil->slots);
  FVP_RESIZE(stencil->capacity * stencil->mesh->dim, &stencil->weights);
  return 0;
}

PetscErrorCode fvp_stencil_begin(const FvpMesh *mesh, const FvpGradientChoice *choice,
                                 FvpStencil *stencil) {
  const size_t dim = mesh->dim, n_sides = mesh->side_start[mesh->n_owned];

  stencil->mesh = mesh;
  stencil->endless = choice->scheme->sweeps == FVP_SWEEPS_ENDLESS;
  if (choice->scheme->sweeps == FVP_SWEEPS_COUNTED) stencil->n_sweeps = (PetscInt)choice->parameter;
  FVP_CALLOC(mesh->n_owned + 1, &stencil->start);
  PetscCall(reserve(stencil, n_sides + 1));
  if (stencil->endless || stencil->n_sweeps) FVP_ALLOC(n_sides * dim, &stencil->skews);
  if ((stencil->endless && choice->literal) || stencil->n_sweeps) {
    FVP_ALLOC(mesh->n_owned * dim * dim, &stencil->own);
    FVP_ALLOC(mesh->n_cells * dim, &stencil->previous);
  }
  return 0;
}

PetscErrorCode fvp_stencil_append(FvpStencil *stencil, const FvpPatch *patch) {
  const size_t dim = stencil->mesh->dim, c = patch->cell, n = patch->n_slots;
  const size_t start = stencil->start[c], first_side = stencil->mesh->side_start[c];

  if (start + n > stencil->capacity)
    PetscCall(reserve(stencil, fvp_patch_forecast(patch, start + n)));
  stencil->start[c + 1] = start + n;
  memcpy(stencil->slots + start, patch->slots, n * sizeof *patch->slots);
  memcpy(stencil->weights + dim * start, patch->weights, dim * n * sizeof *patch->weights);
  for (PetscInt s = 0; s < patch->n_sides && stencil->skews; s++)
    memcpy(stencil->skews + dim * (first_side + s), patch->skews + s, dim * sizeof(PetscReal));
  if (!stencil->own) return 0;
  const FvpVector rows[3] = {patch->own.x, patch->own.y, patch->own.z};
  for (size_t i = 0; i < dim; i++)
    memcpy(stencil->own + dim * (dim * c + i), rows + i, dim * sizeof(PetscReal));
  return 0;
}

void fvp_stencil_clear(FvpStencil *stencil) {
  free(stencil->start);
  free(stencil->slots);
  free(stencil->weights);
  free(stencil->skews);
  free(stencil->own);
  free(stencil->previous);
  *stencil = (FvpStencil){0};
}

enum {
  AHEAD = 192,      /* coefficients that are fetched before their turn */
  CELLS_AHEAD = 48, /* cells whose neighbours are */
};

/* gradient = G field + K old, or G field alone if `old` is NULL. `old` may be `gradient`, which
 * makes this a Gauss-Seidel sweep. */
typedef struct {
  const FvpStencil *stencil;
  const PetscReal *field, *old;
  PetscReal *gradient;
} Sweep;

/* One cell's gradient from its `n` slots, of which the first `n_skews` have skews. */
static inline __attribute__((always_inline)) void
sweep_cell(const size_t dim, const size_t n, const size_t n_skews, const Sweep *sweep, PetscInt c) {
  const FvpStencil *stencil = sweep->stencil;
  const PetscInt *slots = stencil->slots + stencil->start[c];
  const PetscReal *weights = stencil->weights + dim * stencil->start[c], *old = sweep->old;
  const PetscReal *skews = n_skews ? stencil->skews + dim * stencil->mesh->side_start[c] : NULL;
  PetscReal g[3] = {0, 0, 0};

  for (size_t j = 0; j < n; j++) {
    PetscReal difference = sweep->field[slots[j]] - sweep->field[c];
    if (j % 2 == 0) __builtin_prefetch(weights + dim * j + AHEAD);
    if (j < n_skews && j % 2 == 0) __builtin_prefetch(skews + dim * j + AHEAD);
    if (j < n_skews && slots[j] < stencil->mesh->n_cells)
      for (size_t i = 0; i < dim; i++) difference += skews[dim * j + i] * old[dim * slots[j] + i];
    for (size_t i = 0; i < dim; i++) g[i] += weights[i * n + j] * difference;
  }
  if (n_skews && stencil->own)
    for (size_t i = 0; i < dim; i++)
      for (size_t k = 0; k < dim; k++)
        g[i] += stencil->own[dim * (dim * c + i) + k] * old[dim * c + k];
  for (size_t i = 0; i < dim; i++) sweep->gradient[dim * c + i] = g[i];
}

/* In 3D many neighbours lie too far along the curve to be in the cache. */
static inline void fetch_neighbours(const Sweep *sweep, PetscInt c) {
  const FvpMesh *mesh = sweep->stencil->mesh;

  if (c + 4 > mesh->n_owned) return;
  const PetscInt *slots = sweep->stencil->slots + sweep->stencil->start[c];
  for (int j = 0; j < 4; j++) {
    __builtin_prefetch(sweep->field + slots[j]);
    if (sweep->old) __builtin_prefetch(sweep->old + 3 * (size_t)PetscMin(slots[j], mesh->n_cells));
  }
}

/* Quadrilaterals and tetrahedra get loops that unroll. */
static inline __attribute__((always_inline)) void sweep_in(const size_t dim, const Sweep *sweep) {
  const FvpMesh *mesh = sweep->stencil->mesh;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const size_t n = sweep->stencil->start[c + 1] - sweep->stencil->start[c];
    const size_t n_skews = sweep->old ? fvp_mesh_n_sides(mesh, c) : 0;
    if (dim == 3) fetch_neighbours(sweep, c + CELLS_AHEAD);
    if (n == 4 && n_skews == 4)
      sweep_cell(dim, 4, 4, sweep, c);
    else
      sweep_cell(dim, n, n_skews, sweep, c);
  }
}

static void sweep(const FvpStencil *stencil, const PetscReal *field, const PetscReal *old,
                  PetscReal *gradient) {
  const Sweep arrays = {stencil, field, old, gradient};

  if (stencil->mesh->dim == 2)
    sweep_in(2, &arrays);
  else
    sweep_in(3, &arrays);
}

PetscErrorCode fvp_stencil_apply(const FvpStencil *stencil, const PetscReal *field,
                                 PetscReal *gradient) {
  const FvpMesh *mesh = stencil->mesh;

  if (!stencil->endless) sweep(stencil, field, NULL, gradient);
  for (PetscInt i = 0; i < (stencil->endless ? 1 : stencil->n_sweeps); i++) {
    PetscCall(fvp_mesh_update_ghosts(mesh, mesh->dim, gradient));
    if (stencil->previous)
      PetscCall(PetscArraycpy(stencil->previous, gradient, (size_t)mesh->dim * mesh->n_cells));
    sweep(stencil, field, stencil->previous ? stencil->previous : gradient, gradient);
  }
  return 0;
}

PetscErrorCode fvp_stencil_export(const FvpStencil *stencil, const PetscReal *field,
                                  const PetscReal *gradient, FvpVector *vectors) {
  FVP_SCOPED PetscReal *computed = NULL;
  const FvpMesh *mesh = stencil->mesh;

  if (!gradient) {
    FVP_ALLOC((size_t)mesh->dim * mesh->n_owned, &computed);
    sweep(stencil, field, NULL, computed);
    gradient = computed;
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    vectors[c] = fvp_mesh_to_space(mesh, fvp_stencil_vector(mesh->dim, gradient, c));
  return 0;
}
