/* Which results get a band. Not collective. */
#pragma once

#include "problem/problem.h"
#include "results/bands/bands.h"
#include "results/table.h"

/* Fills `goals` and `n_goals` with the kinds, indices and names of the goals that are named, or of
 * the default ones if there are no names. A name that several things have means them all. Refuses
 * one that nothing has. */
PetscErrorCode fvp_goals_choose(const FvpProblem *problem, PetscInt n_names, char *const *names,
                                FvpBands *bands);

/* The goal's row in the table of results. */
FvpKey fvp_goal_key(const FvpGoal *goal);

/* Whether the goal is an inflow through boundary face b, among others. */
PetscBool fvp_goal_has_face(const FvpProblem *problem, const FvpGoal *goal, PetscInt b);

static inline PetscBool fvp_goal_is_flow(const FvpGoal *goal) {
  return goal->kind == FVP_GOAL_BOUNDARY || goal->kind == FVP_GOAL_INTERFACE ||
         goal->kind == FVP_GOAL_ELECTRODE;
}
