/* Problems in which k, a source, a condition or the capacity depends on phi. Collective. */
#pragma once

#include "solver/physics/course.h"

typedef struct {
  PetscReal t;
  PetscReal tol;            /* on the last change of phi, over its range */
  PetscReal linear_tol;     /* of the last linear solve; 0 for the settings' */
  PetscReal least_range;    /* that changes are measured against */
  PetscInt most_iterations; /* 0 for the default */
  FvpNotes *notes;          /* or NULL */
} FvpNonlinearTask;

/* Whether one linear solve is not enough. For a source that is linear in phi, that is known once a
 * system has been made. Not collective. */
PetscBool fvp_nonlinear_is_needed(const FvpPhysics *physics);

/* The tolerance that the settings imply. Not collective. */
PetscReal fvp_nonlinear_tol(const FvpPhysics *physics);

/* Iterates from the physics' profile, and leaves the last guess there and in the problem's moment.
 * Failing is no error: the answer says so, and there may then be no system and no phi. */
PetscErrorCode fvp_nonlinear_solve(FvpPhysics *physics, FvpNonlinearTask task);
