/* The gradient as flat arrays,  g = G phi + K g,  for all owned cells. Gradients here have dim
 * components a cell, in the mesh's frame. */
#pragma once

#include "gradient/patch.h"

typedef struct {
  const FvpMesh *mesh;
  PetscInt n_sweeps; /* corrector steps in each evaluation */
  PetscBool endless; /* g is an unknown of its own, and is swept once an iteration */

  size_t *start;         /* [n_owned + 1] into slots */
  const PetscInt *slots; /* each cell's sides' slots, then the rest of its patch */
  PetscInt *wide_slots;  /* holds them; NULL while they are all the mesh's own */
  PetscReal *weights;    /* G: for each cell [dim][its slots]; or NULL */
  PetscReal *skews;      /* [sides][dim], or NULL if K = 0 */
  PetscReal *own;        /* [n_owned][dim][dim], or NULL if K has no such blocks */
  PetscReal *previous;   /* [n_cells][dim], or NULL if sweeps work in place */
  size_t capacity;
} FvpStencil;

/* Readies an all-zero stencil to take the patches of cells 0, 1, ... in turn. Without
 * weights it only lists the slots. */
PetscErrorCode fvp_stencil_begin(const FvpMesh *mesh, const FvpGradientChoice *choice,
                                 PetscBool with_weights, FvpStencil *stencil);
PetscErrorCode fvp_stencil_append(FvpStencil *stencil, const FvpPatch *patch);
void fvp_stencil_clear(FvpStencil *stencil);

/* Takes `gradient` [n_cells][dim] of a field with all slots filled. If the stencil is endless this
 * is one sweep from the gradient that is there. Collective. */
PetscErrorCode fvp_stencil_apply(const FvpStencil *stencil, const PetscReal *field,
                                 PetscReal *gradient);

/* Gives `vectors` [n_owned] in space: from `gradient`, or from the field if that is NULL, which it
 * may be only if the stencil does not sweep. Not collective. */
PetscErrorCode fvp_stencil_export(const FvpStencil *stencil, const PetscReal *field,
                                  const PetscReal *gradient, FvpVector *vectors);

static inline FvpVector fvp_stencil_vector(PetscInt dim, const PetscReal *gradient, PetscInt c) {
  const PetscReal *g = gradient + (size_t)dim * c;
  return (FvpVector){g[0], g[1], dim == 3 ? g[2] : 0};
}
