/* The inner solver: an approximate inverse of the two-point matrix, or the exact one of the whole
 * operator. The functions are the family's. */
#pragma once

#include "linear/multigrid/multigrid.h"
#include "operator/cell/cell.h"

typedef struct {
  FvpPreconditioner base;
  FvpLibrarySolver library;
  FvpLevel *multigrid; /* the library solver's preconditioner, or NULL */
  PetscReal rtol;      /* of a rough solve */
  PetscBool iterates;  /* it has tolerances */
} FvpCellPreconditioner;

PetscErrorCode fvp_cell_create_preconditioner(const FvpOperator *base,
                                              FvpPreconditionerRequest request,
                                              FvpPreconditioner **preconditioner);
void fvp_cell_destroy_preconditioner(FvpPreconditioner *base);
PetscErrorCode fvp_cell_precondition(FvpPreconditioner *base, PetscReal fall, const PetscReal *rows,
                                     PetscReal *step);
