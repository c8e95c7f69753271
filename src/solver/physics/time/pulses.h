/* Smooth pulses in the data, which have no corner for a step to land on. A formula's bounds show
 * where one may hide between its samples. A callback has no bounds, so its pulses are not found. */
#pragma once

#include "problem/case/roles.h"
#include "problem/problem.h"

/* All zeros is empty. */
typedef struct {
  FvpUses uses;       /* the case's functions of t */
  PetscReal *spreads; /* [uses.n_uses] of each one's bounds over the run */
  FvpPointBox box;    /* holds the mesh */
} FvpPulses;

/* For a run from `start` to the case's end, with phi as given. Collective, unlike the rest. */
PetscErrorCode fvp_pulses_create(const FvpProblem *problem, PetscReal start, PetscReal phi,
                                 FvpPulses *pulses);
void fvp_pulses_clear(FvpPulses *pulses);

/* Whether a function has a peak or a dip after `times[0]` and up to `times[2]`, that its values at
 * the three times do not show. */
PetscBool fvp_pulses_hidden(const FvpPulses *pulses, const PetscReal times[3]);

/* Of the functions that start small, takes the one that starts smallest. Gives the time of its
 * peak, and about how long that lasts; or returns false. */
PetscBool fvp_pulses_loudest(const FvpPulses *pulses, PetscReal start, PetscReal end,
                             PetscReal *time, PetscReal *duration);
