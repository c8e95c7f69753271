/* The gradient of a state, for an operator whose blocks never take one. */
#include "base/inline.h"
#include "operator/cell/cell.h"

/* A state's parts in all slots. */
typedef struct {
  const PetscReal *high, *low;
} Parts;

FVP_INLINE FvpVector gradient_of(const size_t dim, Parts parts, PetscInt c, size_t n,
                                 const PetscInt *slots, const PetscReal *weights) {
  FvpVector sum = {0, 0, 0};

  for (size_t j = 0; j < n; j++) {
    const FvpVector weight = {weights[j], weights[n + j], dim == 3 ? weights[2 * n + j] : 0};
    PetscReal difference = parts.high[slots[j]] - parts.high[c];
    if (parts.low) difference += parts.low[slots[j]] - parts.low[c];
    sum = fvp_step(sum, difference, weight);
  }
  return sum;
}

FVP_INLINE void use_weights(const size_t dim, const FvpStencil *stencil, const PetscReal *weights,
                            Parts parts, FvpVector *gradient) {
  for (PetscInt c = 0; c < stencil->mesh->n_owned; c++) {
    const size_t start = stencil->start[c], n = stencil->start[c + 1] - start;
    gradient[c] = gradient_of(dim, parts, c, n, stencil->slots + start, weights + dim * start);
  }
}

static PetscErrorCode make_weights(const FvpCellOperator *discrete, Parts parts,
                                   FvpVector *gradient) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *patch = NULL;
  FVP_SCOPED PetscReal *kept = NULL;
  const size_t dim = discrete->mesh->dim, *start = discrete->stencil.start;

  PetscCall(fvp_patch_create(discrete->base.problem, discrete->walls, &discrete->choice, &patch));
  if (discrete->work->weights_needed) FVP_ALLOC(dim * start[discrete->mesh->n_owned], &kept);
  for (PetscInt c = 0; c < discrete->mesh->n_owned; c++) {
    PetscCall(fvp_patch_build_gradient(patch, c));
    gradient[c] = gradient_of(dim, parts, c, patch->n_slots, patch->slots, patch->weights);
    if (!kept) continue;
    PetscCheck(start[c] + patch->n_slots == start[c + 1], PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "a cell's stencil has changed");
    PetscCall(PetscArraycpy(kept + dim * start[c], patch->weights, dim * patch->n_slots));
  }
  discrete->work->weights_needed = PETSC_TRUE;
  discrete->work->weights = FVP_TAKE(&kept);
  return 0;
}

PetscErrorCode fvp_cell_find_gradients(const FvpCellLoad *load, FvpState state,
                                       FvpVector *gradient) {
  FVP_SCOPED PetscReal *high = NULL;
  const FvpCellOperator *discrete = fvp_cell_operator(load->base.discrete);
  const FvpStencil *stencil = &discrete->stencil;
  const PetscReal *weights = stencil->weights ? stencil->weights : discrete->work->weights;
  const FvpMesh *mesh = discrete->mesh;
  Parts parts = {discrete->work->field, NULL};

  PetscCall(fvp_cell_take(load, state, FVP_CELL_HIGH));
  if (state.low) {
    FVP_ALLOC(fvp_mesh_n_slots(mesh), &high);
    PetscCall(PetscArraycpy(high, discrete->work->field, fvp_mesh_n_slots(mesh)));
    PetscCall(fvp_cell_take(load, state, FVP_CELL_LOW));
    parts = (Parts){high, discrete->work->field};
  }
  if (!weights) return fvp_error_agree(mesh->comm, make_weights(discrete, parts, gradient));
  if (mesh->dim == 2)
    use_weights(2, stencil, weights, parts, gradient);
  else
    use_weights(3, stencil, weights, parts, gradient);
  return 0;
}
