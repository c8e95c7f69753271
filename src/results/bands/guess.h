/* First guesses for the adjoints of inflows, two kinds of which need no iteration. Between two
 * values with no source, the adjoint is the solution itself, scaled. And with no sink, the adjoints
 * of all the boundaries that hold phi sum to 1. A wrong guess only costs time. */
#pragma once

#include "results/bands/goals.h"
#include "solver/physics/physics.h"

/* The adjoints of inflows so far. All zeros is empty. */
typedef struct {
  PetscReal *sum;   /* [n_unknowns] */
  PetscInt *counts; /* [n_owned_boundary] of the goals that have the face */
} FvpGuesses;

/* Gives an empty answer a state, if there is a good one. Collective. */
PetscErrorCode fvp_guesses_make(const FvpGuesses *guesses, const FvpPhysics *physics,
                                const FvpGoal *goal, FvpAnswer *answer);

/* Remembers a goal's adjoint. Not collective. */
PetscErrorCode fvp_guesses_learn(FvpGuesses *guesses, const FvpPhysics *physics,
                                 const FvpGoal *goal, const FvpAnswer *answer);
void fvp_guesses_clear(FvpGuesses *guesses);
