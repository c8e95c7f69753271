/* The coarse level: the matrix of the hats, P^T A P, and its solver. All calls are collective. */
#pragma once

#include "linear/library_solver.h"
#include "operator/hybrid/solver/face_matrix.h"
#include "operator/hybrid/solver/factor.h"
#include "operator/hybrid/solver/hats.h"

/* All zeros is empty. */
typedef struct {
  FvpHats hats;
  PetscReal *values;                /* [n_hats] a right side, and then its solution */
  PetscReal *right_side, *solution; /* [n_owned] */
  FvpFactor factor;                 /* if that is cheap, */
  FvpLibrarySolver multigrid;       /* and else a cycle of hypre's */
} FvpCoarse;

/* `thin` says that many cells are, which algebraic multigrid takes badly. */
PetscErrorCode fvp_coarse_create(const FvpFaceMatrix *matrix, PetscBool thin, FvpCoarse *coarse);
void fvp_coarse_clear(FvpCoarse *coarse);

/* Sums `values` over the copies of each hat, and replaces them with the solution. */
PetscErrorCode fvp_coarse_solve(const FvpCoarse *coarse);
