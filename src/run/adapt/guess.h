/* The solution on one mesh as the first guess on the next: in each cell, its parent's tangent. */
#pragma once

#include "mesh/refine/refiner.h"
#include "results/solution.h"

/* All zeros is empty. */
typedef struct {
  const FvpMesh *mesh;
  struct FvpTangent {
    FvpVector point, gradient; /* in space */
    PetscReal phi;
  } * tangents; /* [n_owned] */
} FvpGuess;

/* `mesh` is the refiner's present one, and is borrowed; `coarse` is the one before. Collective. */
PetscErrorCode fvp_guess_inherit(const FvpRefiner *refiner, const FvpMesh *coarse,
                                 const FvpSolution *solution, const FvpMesh *mesh, FvpGuess *guess);
void fvp_guess_clear(FvpGuess *guess);

/* An FvpPhiFunction, whose context is the guess. */
PetscErrorCode fvp_guess_value(void *context, PetscInt c, FvpVector x, PetscReal *value);
