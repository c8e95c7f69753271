/* A patch is the workbench of one cell at a time: its links, and the reconstruction that a scheme
 * makes from them. Each term of the reconstruction is a weighted sum over slots,
 *   term[t] = sum over j of weights[t][j] (field[slots[j]] - phi(P)),
 * and the first dim terms are the gradient. The first n_sides slots are those across the sides. */
#pragma once

#include "base/dense.h"
#include "gradient/link.h"
#include "gradient/scheme.h"

struct FvpPatch {
  const FvpProblem *problem;
  const FvpMesh *mesh;
  const FvpWall *walls;
  FvpGradientChoice choice;

  PetscInt cell, n_sides;
  FvpFace *faces; /* [n_sides] */
  FvpLink *links; /* [n_sides] */

  PetscInt n_slots, n_terms;
  PetscInt *slots;    /* [n_slots] */
  PetscReal *weights; /* [n_terms][n_slots] */

  /* For schemes that sweep: skews[s] . g(N) joins side s's difference, and own g(P) is added. */
  FvpVector *skews; /* [n_sides] */
  FvpMatrix own;

  FvpMatrix metric;  /* for terms beyond the gradient: takes x - P to their variables */
  PetscBool reduced; /* some terms were dropped */
  PetscBool lowered; /* so many that the scheme loses its order here */

  /* Scratch for the schemes, of the length of slots. */
  FvpVector *vectors;
  PetscReal *numbers;
  size_t capacity;
  PetscInt *columns; /* [mesh slots] see fvp_patch_column() */
};

/* Borrows the problem and the walls. Refuses a cell with over 2000 faces, on its own rank only. */
PetscErrorCode fvp_patch_create(const FvpProblem *problem, const FvpWall *walls,
                                const FvpGradientChoice *choice, FvpPatch **patch);
void fvp_patch_destroy(FvpPatch **patch);

/* Gathers the links of owned cell c, and has the scheme reconstruct it. */
PetscErrorCode fvp_patch_build(FvpPatch *patch, PetscInt c);

/* The same for a cheap scheme, but the links and faces are then not to be used. */
PetscErrorCode fvp_patch_build_gradient(FvpPatch *patch, PetscInt c);

/* Room for all owned cells in an array that has `used` entries up to this one, so that it is seldom
 * copied to grow. */
static inline size_t fvp_patch_forecast(const FvpPatch *patch, size_t used) {
  return (size_t)(1.25 * (double)used * patch->mesh->n_owned / (patch->cell + 1));
}

/* Appends a slot, which may move the arrays. */
PetscErrorCode fvp_patch_add_slot(FvpPatch *patch, PetscInt slot);

/* Where a slot was last added by fvp_patch_add_slot(), if it is still there; else -1. */
static inline PetscInt fvp_patch_column(const FvpPatch *patch, PetscInt slot) {
  const PetscInt j = patch->columns[slot];
  return j < patch->n_slots && patch->slots[j] == slot ? j : -1;
}

/* Makes fvp_patch_column() know the sides' slots too. */
void fvp_patch_index_sides(FvpPatch *patch);

/* Sets the gradient's weights to `inverse` times each slot's entry in `vectors`. */
static inline void fvp_patch_set_gradient(FvpPatch *patch, const FvpMatrix *inverse) {
  const PetscInt n = patch->n_slots;

  for (PetscInt j = 0; j < n; j++) {
    const FvpVector weight = fvp_matrix_apply(inverse, patch->vectors[j]);
    patch->weights[j] = weight.x;
    patch->weights[n + j] = weight.y;
    patch->weights[2 * n + j] = weight.z;
  }
}

static inline FvpVector fvp_patch_gradient_weight(const FvpPatch *patch, PetscInt j) {
  const PetscReal *weights = patch->weights + j;
  const size_t n = patch->n_slots;
  return (FvpVector){weights[0], weights[n], patch->mesh->dim == 3 ? weights[2 * n] : 0};
}

/* Whether the gradient can be trusted: extrapolating with it to the cell's faces does not magnify
 * the differences grossly. Unlike a condition number, this does not mind stretched cells. */
PetscBool fvp_patch_is_sound(const FvpPatch *patch);
