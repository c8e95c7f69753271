/* An error band for each goal, from one mesh. Start here. All calls are collective. */
#pragma once

#include "base/notes.h"
#include "base/vector.h"

typedef enum {
  FVP_GOAL_PROBE,     /* probes.NAME */
  FVP_GOAL_BOUNDARY,  /* boundaries.NAME.inflow */
  FVP_GOAL_INTERFACE, /* interfaces.NAME.flow */
  FVP_GOAL_REGION,    /* regions.NAME.mean */
  FVP_GOAL_ELECTRODE, /* regions.NAME.inflow, of a region that is held at a value */
  FVP_GOAL_MEAN,      /* of phi over the whole body */
} FvpGoalKind;

typedef struct {
  FvpGoalKind kind;
  PetscInt index;   /* among the problem's probes, boundaries, interfaces or regions */
  const char *name; /* borrowed from the problem */
  PetscReal value;
  PetscReal band;  /* the half-width */
  PetscReal scale; /* what an accuracy is a fraction of: the range of phi, or the largest flow */

  /* The parts of the band that splitting cells does not shrink. */
  PetscReal geometry; /* for curved elements that miss the true surface */
  PetscReal solver;   /* for the residual that the solver left, and round-off */

  FvpVector worst; /* in space: the centroid of the cell that adds most to the band */
} FvpGoal;

/* The same on every rank, but for `shares`. */
typedef struct {
  PetscInt n_goals;
  FvpGoal *goals;    /* [n_goals] */
  PetscReal reached; /* the largest band / scale */

  /* [n_owned] Where the error comes from: the largest part of a goal's band / scale that is due to
   * the cell, and that splitting it would shrink. */
  PetscReal *shares;
} FvpBands;

void fvp_bands_destroy(FvpBands **bands);
