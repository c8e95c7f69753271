/* When the outer loop stops, and what the user is told if that is not at the solution. */
#pragma once

#include "operator/settings.h"
#include "results/solution.h"

typedef enum {
  FVP_GOING,
  FVP_CONVERGED,
  FVP_NOT_FINITE,
  FVP_DIVERGED,
  FVP_STALLED,
  FVP_OUT_OF_ITERATIONS,
} FvpOutcome;

typedef struct {
  const FvpSettings *settings;
  PetscReal tol;        /* on the residual that is reported: the cell test's, if that is on */
  PetscReal acceptable; /* the largest residual at which a stalled loop's result stands */
  PetscInt most_iterations;
  PetscReal least_norm, least_residual; /* when the loop last made progress */
  PetscInt n_idle;                      /* checks since then */
} FvpVerdict;

PetscErrorCode fvp_verdict_begin(const FvpMesh *mesh, const FvpSettings *settings,
                                 FvpVerdict *verdict);

/* Judges an iterate by the solution's count and residual, and by the norm of the system's. */
FvpOutcome fvp_verdict_judge(FvpVerdict *verdict, const FvpSolution *solution, PetscReal norm);

/* Sets `converged`, and `failure` or a note. */
PetscErrorCode fvp_verdict_deliver(const FvpVerdict *verdict, FvpOutcome outcome,
                                   FvpSolution *solution);
