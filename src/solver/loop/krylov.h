/* The Krylov method of the outer loop: FGMRES, unless PETSc's options with the prefix -outer_
 * choose another. Without such options a large system begins with orthomin.h, and keeps to that
 * while it is fast. All calls that can fail are collective. */
#pragma once

#include <petscksp.h>

#include "solver/loop/orthomin.h"

typedef struct {
  FvpSystem *system;
  FvpOrthomin orthomin;
  KSP ksp; /* NULL while Orthomin serves */
  Vec rows, correction;
  PetscBool is_gmres;
  PetscInt length;     /* of a cycle */
  PetscInt longest;    /* that memory or the user allows */
  PetscReal user_rtol; /* 0 unless given */

  FvpKrylovTask task;    /* during a cycle */
  PetscReal first_scale; /* of the task's step, until that has been used */
  PetscReal first_norm;
} FvpKrylov;

/* `krylov` must stay where it is. */
PetscErrorCode fvp_krylov_create(FvpSystem *system, FvpKrylov *krylov);
void fvp_krylov_clear(FvpKrylov *krylov);

/* Makes the cycles remember more, if they may. */
PetscErrorCode fvp_krylov_lengthen(FvpKrylov *krylov);

/* Makes the rows fall by the task's factor, or as far as one cycle gets; `finished` says which. */
PetscErrorCode fvp_krylov_cycle(FvpKrylov *krylov, FvpKrylovTask task, PetscBool *finished);
