/* One linear solve, from terms to an answer. */
#pragma once

#include "solver/answer.h"
#include "solver/system.h"

typedef struct {
  PetscReal tol; /* stands in for the settings' tests, if it is positive */

  /* With notes the terms are the user's, and a floating body whose terms do not balance is refused.
   * Without, as for an adjoint, what is left over is taken out in silence. */
  FvpNotes *notes;

  /* Closes the balance to round-off, however loose the tolerance, by a uniform step. */
  PetscBool closed;

  /* Flows, and changes in phi, are judged against no less than these: for terms that may drive no
   * flow, as a jump does, or late in a decay. */
  PetscReal least_flow, least_span;
} FvpSolveTask;

/* The terms' sinks and h must be the system's. It starts from the answer's state, if that has one,
 * and replaces the rest of the answer. A solve that does not converge is no error here: the answer
 * says so. Collective. */
PetscErrorCode fvp_solve_linear(FvpSystem *system, const FvpTerms *terms, FvpSolveTask task,
                                FvpAnswer *answer);
