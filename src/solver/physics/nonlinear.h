/* Problems in which k, a source, a condition or the capacity depends on phi. Collective. */
#pragma once

#include "solver/physics/course.h"

typedef struct {
  PetscReal t;
  PetscReal tol; /* on what is still to change in phi, over its range */

  /* For a stage, the task of each linear solve. For a steady state, only the notes. */
  FvpSolveTask linear;
  PetscInt most_iterations; /* 0 for the default */

  /* For a stage: the share of a change that the next iteration would add, as measured at earlier
   * stages; 0 if unknown. It is kept up to date. */
  PetscReal *lag_rate;
} FvpNonlinearTask;

/* Whether one linear solve is not enough. For a source that is linear in phi, that is known once a
 * system has been made. Not collective. */
PetscBool fvp_nonlinear_is_needed(const FvpPhysics *physics);

/* The tolerance that the settings imply. Not collective. */
PetscReal fvp_nonlinear_tol(const FvpPhysics *physics);

/* Iterates from the physics' profile, and leaves the last guess there and in the problem's moment.
 * Failing is no error: the answer says so, and there may then be no system and no phi. */
PetscErrorCode fvp_nonlinear_solve(FvpPhysics *physics, FvpNonlinearTask task);
