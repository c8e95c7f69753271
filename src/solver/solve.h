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

  /* Flows are judged against no less than this: for terms that may drive none, as a jump does. */
  PetscReal least_flow;
  PetscReal least_span; /* and likewise changes of phi */

  /* Unless NULL, is called once the load is made, and may bring the state closer. */
  PetscErrorCode (*improve)(void *context, FvpSystem *system, FvpAnswer *answer);
  void *context;
} FvpSolveTask;

/* The terms' sinks and h must be the system's. It starts from the answer's state, if that has one,
 * and replaces the rest of the answer. A solve that does not converge is no error here: the answer
 * says so. Collective. */
PetscErrorCode fvp_solve_linear(FvpSystem *system, const FvpTerms *terms, FvpSolveTask task,
                                FvpAnswer *answer);
