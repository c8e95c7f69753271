/* One cell of a sweep over the stencil, for the loops that inline it. */
#pragma once

#include "base/inline.h"
#include "gradient/stencil.h"

enum {
  FVP_SWEEP_AHEAD = 192,      /* coefficients that are fetched before their turn */
  FVP_SWEEP_CELLS_AHEAD = 48, /* cells whose neighbours are */
};

/* gradient = G field + K old, or G field alone if `old` is NULL. `old` may be `gradient`, which
 * makes this a Gauss-Seidel sweep. */
typedef struct {
  const FvpStencil *stencil;
  const PetscReal *field, *old;
  PetscReal *gradient;
} FvpSweep;

/* One cell's gradient from its `n` slots, of which the first `n_skews` have skews. */
FVP_INLINE void fvp_sweep_cell(const size_t dim, const size_t n, const size_t n_skews,
                               const FvpSweep *sweep, PetscInt c) {
  const FvpStencil *stencil = sweep->stencil;
  const PetscInt *slots = stencil->slots + stencil->start[c];
  const PetscReal *weights = stencil->weights + dim * stencil->start[c], *old = sweep->old;
  const PetscReal *skews = n_skews ? stencil->skews + dim * stencil->mesh->side_start[c] : NULL;
  PetscReal g[3] = {0, 0, 0};

  for (size_t j = 0; j < n; j++) {
    PetscReal difference = sweep->field[slots[j]] - sweep->field[c];
    if (j % 2 == 0) __builtin_prefetch(weights + dim * j + FVP_SWEEP_AHEAD);
    if (j < n_skews && j % 2 == 0) __builtin_prefetch(skews + dim * j + FVP_SWEEP_AHEAD);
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

/* In 3D many neighbours lie too far along the curve to be in the cache. GCC drops a call that
 * only prefetches, unless it is inlined first. */
FVP_INLINE void fvp_sweep_fetch(const FvpSweep *sweep, PetscInt c) {
  const FvpMesh *mesh = sweep->stencil->mesh;

  if (c + 4 > mesh->n_owned) return;
  const PetscInt *slots = sweep->stencil->slots + sweep->stencil->start[c];
  for (int j = 0; j < 4; j++) {
    __builtin_prefetch(sweep->field + slots[j]);
    if (!sweep->old) continue;
    const PetscReal *gradient = sweep->old + 3 * (size_t)PetscMin(slots[j], mesh->n_cells - 1);
    __builtin_prefetch(gradient);
    __builtin_prefetch(gradient + 2);
  }
}
