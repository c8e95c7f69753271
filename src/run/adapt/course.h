/* The course of an adaptive run: the record of its steps, and whether it is getting anywhere. Every
 * rank keeps the same. */
#pragma once

#include "base/journal.h"
#include "results/solution.h"
#include "run/options.h"

/* The parts of the bands, each as the largest fraction of a goal's scale. */
typedef struct {
  PetscReal cells; /* that splitting cells shrinks */
  PetscReal geometry, solver;
  const FvpGoal *widest;
} FvpBandParts;

/* Starts with the first two set, and all else zero. */
typedef struct {
  PetscReal target;
  FvpJournal *journal; /* borrowed; hears of each step */

  PetscInt n_steps, n_idle; /* the second: the latest steps that were no better than the best */
  PetscReal least;          /* the narrowest band so far, as a fraction */
  double step_started;
  FvpResults steps; /* accuracy.steps */

  FvpResults infinite; /* a row for each goal that is */
  FvpTexts finite;     /* the names of the others, once there is one */
  char *reasons;       /* why the run falls short, or NULL */
} FvpCourse;

FvpBandParts fvp_course_parts(const FvpBands *bands);

/* Records a converged solve. `found` says whether it shows another goal to be infinite. Collective.
 */
PetscErrorCode fvp_course_add_step(FvpCourse *course, const FvpProblem *problem,
                                   const FvpSolution *solution, PetscBool *found);

/* Whether several steps in a row have brought the bands no closer. */
PetscBool fvp_course_has_stalled(const FvpCourse *course);

/* Makes that so at once. */
void fvp_course_stall(FvpCourse *course);

/* Adds a sentence to the reasons. */
PetscErrorCode fvp_course_give_reason(FvpCourse *course, const char *reason);

/* Puts accuracy.*, and infinite bands, into the results of the solution that is kept. */
PetscErrorCode fvp_course_conclude(const FvpCourse *course, FvpSolution *solution);
void fvp_course_clear(FvpCourse *course);
