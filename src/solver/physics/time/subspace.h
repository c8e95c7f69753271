/* The solutions of successive stages lie close to a space of few dimensions. This keeps the
 * changes that the last solves made, and starts each new solve from the best combination of
 * them, after Fischer (Comput. Methods Appl. Mech. Engrg. 163, 1998). All calls are collective. */
#pragma once

#include "solver/solve.h"

enum { FVP_SUBSPACE_SIZE = 12 };

/* All zeros is empty. */
typedef struct {
  int n_kept;
  int n_current; /* of them have their falls for the present system */
  PetscReal *steps[FVP_SUBSPACE_SIZE], *falls[FVP_SUBSPACE_SIZE]; /* each [n_unknowns] */
  PetscReal products[FVP_SUBSPACE_SIZE][FVP_SUBSPACE_SIZE];       /* steps[i] . falls[j] */
  PetscReal *start; /* [n_unknowns] the state that the last solve was given */
} FvpSubspace;

/* The `improve` of an FvpSolveTask, whose context is a subspace. */
PetscErrorCode fvp_subspace_improve(void *context, FvpSystem *system, FvpAnswer *answer);

/* Call it after such a solve has converged. */
PetscErrorCode fvp_subspace_learn(FvpSubspace *space, const FvpSystem *system,
                                  const FvpAnswer *answer);
void fvp_subspace_clear(FvpSubspace *space);
