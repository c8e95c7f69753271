/* The outer loop: deferred correction, plain or accelerated. Start here. */
#pragma once

#include "solver/answer.h"
#include "solver/system.h"

typedef struct {
  PetscReal tol;   /* stands in for the settings' tests, if it is positive */
  PetscBool cold;  /* the state is no more than a uniform guess */
  FvpNotes *notes; /* or NULL */
} FvpOuterTask;

/* Iterates from the answer's state under its load, and fills its flows and its convergence.
 * Collective. */
PetscErrorCode fvp_outer_solve(FvpSystem *system, FvpOuterTask task, FvpAnswer *answer);
