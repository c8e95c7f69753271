/* A cycle that keeps four vectors however long it runs. On a good mesh it converges as FGMRES does,
 * in a quarter of the memory; where it is slow, it gives up early. */
#pragma once

#include "solver/loop/cycle.h"

/* All zeros is empty. */
typedef struct {
  PetscReal *steps[2], *falls[2]; /* [n_unknowns] this direction and the last, and their products */
} FvpOrthomin;

/* Makes the rows fall by the task's factor if it can; `finished` says whether. Collective. */
PetscErrorCode fvp_orthomin_cycle(FvpOrthomin *method, const FvpKrylovTask *task,
                                  PetscBool *finished);
void fvp_orthomin_clear(FvpOrthomin *method);
