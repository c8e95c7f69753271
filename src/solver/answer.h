/* What a linear solve works on and leaves: all that the operator does not hold. */
#pragma once

#include "operator/operator.h"

typedef struct {
  PetscBool converged;
  char *failure; /* if not: what happened, the residual, and what to try */
  PetscInt n_iterations;
  PetscReal tol;       /* the tolerance in force */
  PetscReal residual;  /* the last one, on the scale of tol */
  PetscReal *history;  /* [n_iterations + 1] residuals */
  PetscReal precision; /* the relative error that the iteration may have left, whatever the test */
  size_t capacity;
} FvpConvergence;

/* All zeros is empty. */
typedef struct {
  FvpState state;        /* a solve starts from it; if `high` is NULL, from a uniform phi */
  PetscReal *conductors; /* [n_conductors] their values, or NULL; part of the state */
  FvpLoad *load;         /* borrows the operator */
  FvpRange fixed;        /* of this rank's fixed values, which are no unknowns */
  PetscReal least_flow, least_span; /* the task's */
  FvpFlows flows;                   /* of the last state */
  FvpConvergence convergence;
} FvpAnswer;

void fvp_answer_clear(FvpAnswer *answer);

/* Keeps only the state, which then outlives its operator. */
void fvp_answer_release(FvpAnswer *answer);

/* Adds `factor` times a step to `n` unknowns. Without a low part they are just rounded. With one,
 * `high` becomes the double that is nearest to each sum, and `low` the rest. */
void fvp_state_add(FvpState state, PetscInt n, PetscReal factor, const PetscReal *step);
