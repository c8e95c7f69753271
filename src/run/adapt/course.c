#include "run/adapt/course.h"

#include "base/text.h"
#include "results/bands/goals.h"
#include "run/adapt/infinite.h"

/* A band may grow for a step or two, as a mesh begins to see what it had missed. */
enum { MOST_IDLE_STEPS = 3 };

/* A step is idle unless it brings the band below this part of the best. */
static const PetscReal progress = 0.9;

static const char steps[] = "accuracy.steps";

FvpBandParts fvp_course_parts(const FvpBands *bands) {
  FvpBandParts parts = {.widest = bands->goals};

  for (const FvpGoal *goal = bands->goals; goal < bands->goals + bands->n_goals; goal++) {
    if (!(goal->scale > 0)) continue;
    parts.cells = fmax(parts.cells, (goal->band - goal->geometry - goal->solver) / goal->scale);
    parts.geometry = fmax(parts.geometry, goal->geometry / goal->scale);
    parts.solver = fmax(parts.solver, goal->solver / goal->scale);
    if (!(goal->band / goal->scale <= parts.widest->band / parts.widest->scale))
      parts.widest = goal;
  }
  return parts;
}

static PetscErrorCode record_goal(FvpCourse *course, const FvpResult *row, PetscReal band) {
  PetscCall(fvp_results_record(&course->steps, FVP_KEY(steps, row->path, "value"), row->value));
  return fvp_results_record(&course->steps, FVP_KEY(steps, row->path, "band"), band);
}

static PetscReal band_before(const FvpCourse *course, const FvpResult *row) {
  const FvpResult *bands = fvp_results_at(&course->steps, FVP_KEY(steps, row->path, "band"));
  return bands ? bands->values[bands->n_values - 1] : INFINITY;
}

static PetscErrorCode follow_goals(FvpCourse *course, const FvpProblem *problem,
                                   const FvpSolution *solution, PetscBool *found) {
  const FvpBands *bands = solution->bands;
  const PetscInt n_infinite = course->infinite.n_rows;
  FVP_OWNED(fvp_texts_clear) FvpTexts finite = {0};

  for (const FvpGoal *goal = bands->goals; goal < bands->goals + bands->n_goals; goal++) {
    const FvpResult *row = fvp_results_at(&solution->results, fvp_goal_key(goal));
    FVP_SCOPED char *reason = NULL;
    if (fvp_results_at(&course->infinite, fvp_goal_key(goal))) continue;
    PetscCall(fvp_infinite_explain(problem, goal, band_before(course, row), &reason));
    if (reason) {
      PetscCall(fvp_results_number(&course->infinite, fvp_goal_key(goal), INFINITY));
      if (course->infinite.n_rows == 1) PetscCall(fvp_course_give_reason(course, reason));
    } else {
      PetscCall(fvp_texts_add(&finite, goal->name, strlen(goal->name)));
      PetscCall(record_goal(course, row, goal->band));
    }
  }
  for (PetscInt i = 0; i < course->infinite.n_rows; i++) {
    const FvpKey key = fvp_result_key(course->infinite.rows + i);
    PetscCall(record_goal(course, fvp_results_at(&solution->results, key), INFINITY));
  }
  *found = course->infinite.n_rows > n_infinite;
  if (!*found) return 0;
  fvp_texts_clear(&course->finite);
  course->finite = finite;
  finite = (FvpTexts){0};
  return 0;
}

PetscErrorCode fvp_course_add_step(FvpCourse *course, const FvpProblem *problem,
                                   const FvpSolution *solution, PetscBool *found) {
  const PetscInt n_cells = problem->mesh->n_global_cells;
  const PetscReal reached = solution->bands->reached;
  const FvpGoal *widest = fvp_course_parts(solution->bands).widest;
  const double now = fvp_clock();

  PetscCall(fvp_results_record(&course->steps, FVP_KEY(steps, NULL, "cells"), n_cells));
  PetscCall(fvp_results_record(&course->steps, FVP_KEY(steps, NULL, "reached"), reached));
  PetscCall(fvp_results_record(&course->steps, FVP_KEY(steps, NULL, "seconds"),
                               now - course->step_started));
  course->step_started = now;
  PetscCall(follow_goals(course, problem, solution, found));
  fvp_journal_step(
      course->journal,
      "step %" PetscInt_FMT ": %" PetscInt_FMT " cells, accuracy %.1e, %s %.9g +- %.1e",
      course->n_steps + 1, n_cells, reached, widest->name, widest->value, widest->band);
  course->n_idle++;
  if (!course->n_steps++ || reached < progress * course->least || *found) {
    course->n_idle = 0;
    course->least = *found ? INFINITY : reached;
  }
  return 0;
}

PetscBool fvp_course_has_stalled(const FvpCourse *course) {
  return course->n_idle > MOST_IDLE_STEPS;
}

void fvp_course_stall(FvpCourse *course) {
  course->n_idle = MOST_IDLE_STEPS + 1;
}

PetscErrorCode fvp_course_give_reason(FvpCourse *course, const char *reason) {
  return fvp_text_append(&course->reasons, "%s%s", course->reasons ? ". Also, " : "", reason);
}

PetscErrorCode fvp_course_conclude(const FvpCourse *course, FvpSolution *solution) {
  FvpResults *results = &solution->results;
  const PetscReal reached = course->infinite.n_rows ? INFINITY : solution->bands->reached;

  for (PetscInt i = 0; i < course->infinite.n_rows; i++)
    PetscCall(fvp_results_band(results, fvp_result_key(course->infinite.rows + i), INFINITY));
  PetscCall(fvp_results_number(results, FVP_KEY("accuracy", NULL, "target"), course->target));
  PetscCall(fvp_results_number(results, FVP_KEY("accuracy", NULL, "reached"), reached));
  PetscCall(fvp_results_flag(results, FVP_KEY("accuracy", NULL, "met"), reached <= course->target));
  return fvp_results_merge(results, &course->steps);
}

void fvp_course_clear(FvpCourse *course) {
  fvp_results_clear(&course->steps);
  fvp_results_clear(&course->infinite);
  fvp_texts_clear(&course->finite);
  free(course->reasons);
  course->reasons = NULL;
}
