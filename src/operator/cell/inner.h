/* The inner solver: an approximate inverse of the two-point matrix, built once. */
#pragma once

#include "linear/multigrid/multigrid.h"
#include "operator/settings.h"

/* All zeros is empty. */
typedef struct {
  FvpLibrarySolver library;
  FvpLevel *multigrid; /* its preconditioner, or NULL */
  char name[32];
  PetscReal rtol;
  PetscBool rough; /* it stops at rtol, and so may miss a smooth part of the solution */
  PetscInt n_iterations;
} FvpInner;

/* May take over the graph. Collective. */
PetscErrorCode fvp_inner_create(const FvpMesh *mesh, const FvpSettings *settings, FvpGraph *graph,
                                FvpInner *inner);
void fvp_inner_clear(FvpInner *inner);

/* Both arrays are [n_owned]. A `thorough` solve is not rough. Collective. */
PetscErrorCode fvp_inner_solve(FvpInner *inner, PetscBool thorough, const PetscReal *right_side,
                               PetscReal *solution);
