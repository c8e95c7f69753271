/* The hybrid family's linear solver, with the contracts of operator/preconditioner.h. Start at
 * preconditioner.c. */
#pragma once

#include "operator/preconditioner.h"

PetscErrorCode fvp_hybrid_preconditioner_create(const FvpOperator *discrete,
                                                FvpPreconditionerRequest request,
                                                FvpPreconditioner **preconditioner);
void fvp_hybrid_preconditioner_destroy(FvpPreconditioner *preconditioner);
PetscErrorCode fvp_hybrid_precondition(FvpPreconditioner *preconditioner, PetscReal fall,
                                       const PetscReal *rows, PetscReal *step);
