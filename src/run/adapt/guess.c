#include "run/adapt/guess.h"

PetscErrorCode fvp_guess_inherit(const FvpRefiner *refiner, const FvpMesh *coarse,
                                 const FvpSolution *solution, const FvpMesh *mesh,
                                 FvpGuess *guess) {
  FVP_SCOPED struct FvpTangent *old = NULL;

  guess->mesh = mesh;
  FVP_TOGETHER(mesh->comm, fvp_memory_allocate(coarse->n_owned, sizeof *old, &old));
  FVP_TOGETHER(mesh->comm, fvp_memory_resize(mesh->n_owned, sizeof *old, &guess->tangents));
  for (PetscInt c = 0; c < coarse->n_owned; c++)
    old[c] = (struct FvpTangent){fvp_mesh_to_space(coarse, coarse->centroids[c]),
                                 solution->gradient[c], solution->phi[c]};
  return fvp_refiner_inherit(refiner, coarse, sizeof *old / sizeof(PetscReal),
                             (const PetscReal *)old, mesh, (PetscReal *)guess->tangents);
}

void fvp_guess_clear(FvpGuess *guess) {
  free(guess->tangents);
  *guess = (FvpGuess){0};
}

PetscErrorCode fvp_guess_value(void *context, PetscInt c, FvpVector x, PetscReal *value) {
  const FvpGuess *guess = context;
  const struct FvpTangent *tangent = guess->tangents + c;
  const FvpVector offset = fvp_subtract(fvp_mesh_to_space(guess->mesh, x), tangent->point);

  *value = tangent->phi + fvp_dot(tangent->gradient, offset);
  return 0;
}
