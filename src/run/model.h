/* A case on a mesh, with all that solving it builds: the bound problem, the operator, its
 * preconditioner, the terms and the state. The model alone decides what a change rebuilds. The
 * program, the library and every driver solve through it. All calls that can fail are collective.
 */
#pragma once

#include "io/frames.h"
#include "results/probes.h"
#include "results/solution.h"
#include "solver/physics/physics.h"

/* Each includes those before it. */
typedef enum {
  FVP_CHANGED_NOTHING,
  FVP_CHANGED_DATA,     /* sources, values, fluxes or ambients. A changed h is noticed too. */
  FVP_CHANGED_SETTINGS, /* fvp_model_set_settings() says this itself */
  FVP_CHANGED_PROBLEM,  /* anything else in the case */
} FvpChange;

/* Others may read it. */
typedef struct {
  const FvpMesh *mesh; /* borrowed; its halo is as deep as the settings need */
  const FvpCase *spec; /* borrowed */
  FvpSettings settings;
  FvpChange pending;

  FvpProblem *problem; /* NULL until it is bound */
  FvpProbes probes;
  FvpPhysics physics; /* after a solve: its system, terms, answer and phi */
  FvpFrames *frames;  /* of the last transient run, if the settings name an output:
                         fvp_frames_finish() writes it */
  int n_setups;       /* solves that had to build an operator */
} FvpModel;

/* Builds nothing yet. It copies the settings, whose journal hears of its phases. */
PetscErrorCode fvp_model_create(const FvpMesh *mesh, const FvpCase *spec,
                                const FvpSettings *settings, FvpModel **model);
void fvp_model_destroy(FvpModel **model);

/* Says what has changed in the case since the last solve. Ranks need not agree. */
void fvp_model_change(FvpModel *model, FvpChange change);
void fvp_model_set_settings(FvpModel *model, const FvpSettings *settings);

/* Brings `problem` up to date, and tells its notes to the journal. A solve does this itself. */
PetscErrorCode fvp_model_bind(FvpModel *model);

/* The next solve starts from this function, such as the last solution on a coarser mesh. Without
 * one a solve starts afresh, so that its result does not depend on the solves before it. */
void fvp_model_guess(FvpModel *model, FvpPhiFunction *guess, void *context);

/* A solve that does not converge is no error here: the solution says so. Its notes include those of
 * the set-up, and are not yet told to the journal. */
PetscErrorCode fvp_model_solve(FvpModel *model, FvpSolution **solution);
