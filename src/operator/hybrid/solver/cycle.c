#include "operator/hybrid/solver/cycle.h"

/* From this share of stiff faces, the mesh counts as one of thin cells. */
static const PetscReal thin_share = 0.1;

static double count_bytes(const FvpSmoother *smoother) {
  const size_t size = smoother->size, block = size * size * sizeof(float) + sizeof(PetscInt);
  const size_t vectors = size * sizeof(PetscReal) + 7 * fvp_smoother_quads(size) * sizeof(FvpQuad);
  const size_t hats = smoother->width * (sizeof(FvpQuad) + sizeof(PetscInt));

  return (smoother->twice ? 4.0 : 2.0) * smoother->start[smoother->n_faces] * (double)block +
         2.0 * smoother->n_faces * (double)(block + vectors + hats);
}

static PetscErrorCode make_smoother(FvpCycle *cycle) {
  FVP_ALLOC((size_t)cycle->stiff.n_faces * cycle->matrix->faces->size, &cycle->stiff_values);
  PetscCall(
      fvp_smoother_create(cycle->matrix, &cycle->stiff, &cycle->coarse.hats, &cycle->smoother));
  /* A second sweep spares a quarter of the iterations on well-shaped tetrahedra, and few elsewhere.
   */
  cycle->smoother.twice = cycle->stiff.share <= thin_share &&
                          fvp_hats_on_tetrahedra(cycle->matrix->hybrid, &cycle->coarse.hats);
  cycle->bytes = count_bytes(&cycle->smoother);
  return 0;
}

PetscErrorCode fvp_cycle_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                FvpCycle *cycle) {
  cycle->matrix = matrix;
  PetscCall(fvp_stiff_faces_create(matrix, scales, &cycle->stiff));
  PetscCall(fvp_coarse_create(matrix, cycle->stiff.share > thin_share, &cycle->coarse));
  return fvp_error_agree(matrix->comm, make_smoother(cycle));
}

void fvp_cycle_clear(FvpCycle *cycle) {
  fvp_stiff_faces_clear(&cycle->stiff);
  fvp_coarse_clear(&cycle->coarse);
  fvp_smoother_clear(&cycle->smoother);
  free(cycle->stiff_values);
  *cycle = (FvpCycle){0};
}

/* Adds b to the stiff faces' values, and solves for that right side. */
static PetscErrorCode solve_stiff(const FvpCycle *cycle, const PetscReal *b) {
  const FvpStiffFaces *stiff = &cycle->stiff;
  const size_t size = cycle->smoother.size;

  if (stiff->share == 0) return 0;
  for (PetscInt k = 0; k < stiff->n_owned; k++)
    for (size_t i = 0; i < size; i++)
      cycle->stiff_values[k * size + i] += b[stiff->list[k] * size + i];
  return fvp_clusters_solve(&stiff->clusters, cycle->stiff_values);
}

PetscErrorCode fvp_cycle_apply(const FvpCycle *cycle, const PetscReal *b, PetscReal *x) {
  const FvpStiffFaces *stiff = &cycle->stiff;
  const size_t size = cycle->smoother.size;
  PetscReal *values = cycle->stiff_values;

  PetscCall(PetscArrayzero(values, stiff->n_faces * size));
  PetscCall(solve_stiff(cycle, b));
  fvp_smoother_descend(&cycle->smoother, b, values, cycle->coarse.values);
  PetscCall(fvp_coarse_solve(&cycle->coarse));
  fvp_smoother_ascend(&cycle->smoother, cycle->coarse.values, x, values);
  PetscCall(solve_stiff(cycle, b));
  for (PetscInt k = 0; k < stiff->n_owned; k++)
    for (size_t i = 0; i < size; i++) x[stiff->list[k] * size + i] = values[k * size + i];
  return 0;
}
