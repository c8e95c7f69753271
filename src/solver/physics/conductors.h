/* Floating conductors, by superposition. Each is a fixed value to the operator. One solve for each
 * gives their matrix of inflows; the values that bring every conductor its stated inflow follow
 * from that. All calls are collective. */
#pragma once

#include <petscmat.h>

#include "solver/solve.h"

/* What one system has shown of its conductors. All zeros is nothing yet. */
typedef struct {
  Mat factors;             /* of their matrix */
  unsigned char *grounded; /* [n_conductors] kept at 0, since nothing else gives its body a level */
} FvpConductors;

/* As fvp_solve_linear(), and the same if the problem has no conductors. Their inflows are the
 * problem's times the terms' `interface_data`. It starts from the answer's `conductors`, if any,
 * and leaves their values there and in the terms. */
PetscErrorCode fvp_conductors_solve(FvpConductors *conductors, FvpSystem *system, FvpTerms *terms,
                                    FvpSolveTask task, FvpAnswer *answer);
void fvp_conductors_clear(FvpConductors *conductors);
