/* A first guess for a run of a sweep, from the two before it. A linear problem's solution is affine
 * in a parameter that scales its data, so the guess then leaves the solver little to do. */
#pragma once

#include "run/model.h"

/* All zeros is empty. */
typedef struct {
  const FvpMesh *mesh;
  int n_known;
  PetscReal values[2]; /* of the parameter, in the earlier and the later run */
  struct FvpTrendCell {
    PetscReal phi;
    FvpVector gradient; /* in space */
  } * cells[2];         /* [n_owned] likewise */
  PetscReal reach;      /* of the guess beyond the later run, over the step between the two */
} FvpTrend;

/* Remembers a run as the later one. Only linear steady runs on one mesh may follow each other. */
PetscErrorCode fvp_trend_learn(FvpTrend *trend, const FvpMesh *mesh, const FvpSolution *solution,
                               PetscReal value);

/* Gives the model its guess for this value, if there is a useful one. Collective. */
PetscErrorCode fvp_trend_guess(FvpTrend *trend, PetscReal value, FvpModel *model, PetscBool *given);

void fvp_trend_clear(FvpTrend *trend);
