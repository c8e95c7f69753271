#include "gradient/stencil.h"

#include <string.h>

#include "gradient/sweep.h"

static PetscErrorCode reserve(FvpStencil *stencil, size_t n_slots) {
  stencil->capacity = PetscMax(n_slots, stencil->capacity + stencil->capacity / 2);
  if (stencil->weights) FVP_RESIZE(stencil->capacity * stencil->mesh->dim, &stencil->weights);
  if (!stencil->wide_slots) return 0;
  FVP_RESIZE(stencil->capacity, &stencil->wide_slots);
  stencil->slots = stencil->wide_slots;
  return 0;
}

PetscErrorCode fvp_stencil_begin(const FvpMesh *mesh, const FvpGradientChoice *choice,
                                 PetscBool with_weights, FvpStencil *stencil) {
  const size_t dim = mesh->dim, n_sides = mesh->side_start[mesh->n_owned];

  stencil->mesh = mesh;
  stencil->slots = mesh->across;
  stencil->capacity = n_sides + 1;
  stencil->endless = choice->scheme->sweeps == FVP_SWEEPS_ENDLESS;
  if (choice->scheme->sweeps == FVP_SWEEPS_COUNTED) stencil->n_sweeps = (PetscInt)choice->parameter;
  FVP_CALLOC(mesh->n_owned + 1, &stencil->start);
  if (with_weights) FVP_ALLOC(stencil->capacity * dim, &stencil->weights);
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

  if (!stencil->wide_slots && patch->n_slots > patch->n_sides) {
    FVP_ALLOC(stencil->capacity, &stencil->wide_slots);
    PetscCall(PetscArraycpy(stencil->wide_slots, stencil->slots, start));
    stencil->slots = stencil->wide_slots;
  }
  if (start + n > stencil->capacity)
    PetscCall(reserve(stencil, fvp_patch_forecast(patch, start + n)));
  stencil->start[c + 1] = start + n;
  if (stencil->wide_slots)
    memcpy(stencil->wide_slots + start, patch->slots, n * sizeof *patch->slots);
  if (stencil->weights)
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
  free(stencil->wide_slots);
  free(stencil->weights);
  free(stencil->skews);
  free(stencil->own);
  free(stencil->previous);
  *stencil = (FvpStencil){0};
}

/* Quadrilaterals and tetrahedra get loops that unroll. */
FVP_INLINE void sweep_in(const size_t dim, const FvpSweep *sweep) {
  const FvpMesh *mesh = sweep->stencil->mesh;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const size_t n = sweep->stencil->start[c + 1] - sweep->stencil->start[c];
    const size_t n_skews = sweep->old ? fvp_mesh_n_sides(mesh, c) : 0;
    if (dim == 3) fvp_sweep_fetch(sweep, c + FVP_SWEEP_CELLS_AHEAD);
    if (n == 4 && n_skews == 4)
      fvp_sweep_cell(dim, 4, 4, sweep, c);
    else
      fvp_sweep_cell(dim, n, n_skews, sweep, c);
  }
}

static void sweep(const FvpStencil *stencil, const PetscReal *field, const PetscReal *old,
                  PetscReal *gradient) {
  const FvpSweep arrays = {stencil, field, old, gradient};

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
