/* What the moment needs to know of the conditions. Not collective. */
#pragma once

#include "problem/problem.h"

/* In the case's unit of temperature. */
PetscReal fvp_conditions_absolute_zero(const FvpCase *spec);

/* Whether an entry's inflow is linear in phi. */
PetscBool fvp_conditions_is_linear(const FvpCaseBoundary *entry);

/* Fills the problem's conditions, and checks its interfaces' data. Sets `gains` if a linear inflow
 * rises with phi on some face, and so needs the guess after all. */
PetscErrorCode fvp_conditions_evaluate(FvpProblem *problem, int *gains);
