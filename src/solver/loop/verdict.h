/* The one rule by which a solve succeeds, and what the user is told if it does not.
 *
 * The *error* of a state is the largest of: what is still to change in phi, over its range; the
 * same in any boundary's inflow, over all flows; and the net inflow of the whole mesh, over all
 * flows. A solve succeeds if, and only if, that is within the tolerance. -cell_tol adds the paper's
 * test to this rule, and never replaces it. */
#pragma once

#include "solver/answer.h"

typedef enum {
  FVP_GOING,
  FVP_CONVERGED,
  FVP_NOT_FINITE,
  FVP_DIVERGED,
  FVP_STALLED,
  FVP_OUT_OF_ITERATIONS,
} FvpOutcome;

/* What one look at a state finds. */
typedef struct {
  PetscReal error;
  PetscReal cells; /* the paper's residual, if -cell_tol asks for it */
  PetscReal norm;  /* of the weighted rows */
} FvpCheck;

typedef struct {
  const FvpSettings *settings;
  PetscReal tol;      /* on the error */
  PetscReal cell_tol; /* 0 for off */
  PetscInt most_iterations;
  PetscReal least_norm, least_excess; /* when the loop last made progress */
  PetscInt n_idle;                    /* checks since then */
} FvpVerdict;

/* An error of the iteration that is far below that of a scheme of this order. */
PetscReal fvp_verdict_sufficient(const FvpMesh *mesh, PetscInt order);

/* The tolerance on the error that these settings ask for. */
PetscReal fvp_verdict_tol(const FvpMesh *mesh, const FvpSettings *settings);

/* A positive `tol` stands in for the settings' tests. */
PetscErrorCode fvp_verdict_begin(const FvpMesh *mesh, const FvpSettings *settings, PetscReal tol,
                                 FvpVerdict *verdict);

/* The factor by which a check misses the rule: at most 1 if it meets it. */
PetscReal fvp_verdict_excess(const FvpVerdict *verdict, FvpCheck check);

FvpOutcome fvp_verdict_judge(FvpVerdict *verdict, FvpCheck check, PetscInt n_iterations);

/* Starts counting progress anew, after the loop has changed its method. */
void fvp_verdict_forgive(FvpVerdict *verdict);

/* Fills in how a solve ended, from its last check. */
PetscErrorCode fvp_verdict_deliver(const FvpVerdict *verdict, FvpOutcome outcome, FvpCheck check,
                                   FvpConvergence *convergence);
