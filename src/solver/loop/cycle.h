/* One cycle of a flexible Krylov method that a stage's step preconditions. It minimises the rows
 * times their weights, so that no material or size of cell drowns the others. */
#pragma once

#include "solver/system.h"

/* Hears, after each iteration, by what factor the residual has fallen within the cycle. */
typedef PetscErrorCode FvpKrylovListener(PetscReal fall, void *context);

typedef struct {
  FvpSystem *system;
  const FvpStage *stage;
  PetscReal *rows; /* restricted to the stage; the cycle spoils them */
  PetscReal *step; /* the stage's step for those rows, which the cycle replaces with a better one */
  PetscReal least_weight; /* of a level's row */
  PetscReal fall;
  PetscInt most_iterations;
  FvpKrylovListener *listener;
  void *context;
} FvpKrylovTask;

/* An iteration is slow if it leaves more than this of the residual. */
#define FVP_SLOW_RATE 0.65

static inline PetscReal fvp_cycle_weight(const FvpKrylovTask *task, PetscInt i) {
  const FvpUnknowns *unknowns = &task->system->unknowns;
  const PetscReal least = i < unknowns->n_levels * unknowns->stride ? task->least_weight : 0;

  return PetscMax(task->stage->preconditioner->weights[i], least);
}
