/* The whole operator as a sparse matrix, for a direct solver. Collective. */
#pragma once

#include <petscmat.h>

#include "operator/cell/cell.h"

/* Whether the operator has a matrix, which it lacks if its gradient is swept, and whether that is
 * small enough to factorise. */
PetscErrorCode fvp_cell_matrix_fits(const FvpCellOperator *discrete, PetscBool *fits);

/* In the operator's unit. `scales` are a preconditioner request's, and `excess` [n_owned] is the
 * two-point graph's: all that ties the cells to a level. */
PetscErrorCode fvp_cell_matrix_assemble(const FvpCellOperator *discrete, const PetscReal *scales,
                                        const PetscReal *excess, Mat *matrix);
