/* One cycle of a flexible Krylov method that a stage's step preconditions: FGMRES, unless PETSc's
 * options with the prefix -outer_ choose another. It minimises the rows times their weights, so
 * that no material or size of cell drowns the others. */
#pragma once

#include <petscksp.h>

#include "solver/system.h"

/* Hears, after each iteration, by what factor the residual has fallen within the cycle. */
typedef PetscErrorCode FvpKrylovListener(PetscReal fall, void *context);

typedef struct {
  const FvpStage *stage;
  PetscReal *rows; /* restricted to the stage; the cycle spoils them */
  PetscReal *step; /* the stage's step for those rows, which the cycle replaces with a better one */
  PetscReal least_weight; /* of a level's row */
  PetscReal fall;
  PetscInt most_iterations;
} FvpKrylovTask;

typedef struct {
  FvpSystem *system;
  KSP ksp;
  Vec rows, correction;
  PetscBool is_gmres;
  PetscInt length;     /* of a cycle */
  PetscInt longest;    /* that memory or the user allows */
  PetscReal user_rtol; /* 0 unless given */
  FvpKrylovListener *listener;
  void *context;

  FvpKrylovTask task;    /* during a cycle */
  PetscReal first_scale; /* of the task's step, until that has been used */
  PetscReal first_norm;
} FvpKrylov;

/* `krylov` must stay where it is. Collective, like all that follow. */
PetscErrorCode fvp_krylov_create(FvpSystem *system, FvpKrylovListener *listener, void *context,
                                 FvpKrylov *krylov);
void fvp_krylov_clear(FvpKrylov *krylov);

/* Makes the cycles longer, if they may be. */
PetscErrorCode fvp_krylov_lengthen(FvpKrylov *krylov);

/* Makes the rows fall by the task's factor, or as far as one cycle gets; `finished` says which. */
PetscErrorCode fvp_krylov_cycle(FvpKrylov *krylov, FvpKrylovTask task, PetscBool *finished);
