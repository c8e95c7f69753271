/* Connected sets of cells, over all ranks. */
#pragma once

#include "problem/problem.h"

/* All zeros is none. */
typedef struct {
  PetscInt n_components; /* over all ranks */
  PetscInt *of_cell;     /* [n_cells] the cell's component, or -1 if it is left out */
} FvpComponents;

/* Of the cells that are `included` [n_cells], or of all if that is NULL. Replaces earlier
 * components. Collective. */
PetscErrorCode fvp_components_find(const FvpProblem *problem, const unsigned char *included,
                                   FvpComponents *components);
void fvp_components_clear(FvpComponents *components);
