#include "results/bands/guess.h"

#include "linear/reals.h"

/* Each is a maximum over the ranks. */
typedef struct {
  PetscReal highest[2], lowest[2]; /* the values off and on the goal; the lowest are negated */
  PetscReal driven;                /* there is a source or a flux */
  PetscReal untiled;               /* a face that holds phi is not in just one goal */
} Survey;

static PetscErrorCode survey_data(const FvpGuesses *guesses, const FvpPhysics *physics,
                                  const FvpGoal *goal, Survey *survey) {
  const FvpProblem *problem = physics->problem;

  *survey = (Survey){{-INFINITY, -INFINITY}, {-INFINITY, -INFINITY}, 0, !guesses->sum};
  for (PetscInt c = 0; c < problem->mesh->n_owned; c++)
    if (physics->answer.load->sources[c] != 0) survey->driven = 1;
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    const FvpCondition *condition = problem->conditions + b;
    const int on = fvp_goal_has_face(problem, goal, b);
    if (condition->flux != 0) survey->driven = 1;
    if (condition->h == 0) continue;
    survey->highest[on] = fmax(survey->highest[on], condition->value);
    survey->lowest[on] = fmax(survey->lowest[on], -condition->value);
    if (guesses->sum && guesses->counts[b] + on != 1) survey->untiled = 1;
  }
  return fvp_reals_max(problem->mesh->comm, FVP_N_REALS(*survey), survey);
}

/* The state  (from - level) / step. */
static PetscErrorCode start_from(FvpUnknowns unknowns, FvpState from, PetscReal level,
                                 PetscReal step, FvpState *state) {
  FVP_ALLOC(unknowns.n_unknowns, &state->high);
  for (PetscInt i = 0; i < unknowns.n_unknowns; i++)
    state->high[i] =
        (from.high[i] - (i % unknowns.stride ? 0 : level) + (from.low ? from.low[i] : 0)) / step;
  return 0;
}

static PetscBool is_inflow(const FvpGoal *goal) {
  return goal->kind == FVP_GOAL_BOUNDARY || goal->kind == FVP_GOAL_ELECTRODE;
}

PetscErrorCode fvp_guesses_make(const FvpGuesses *guesses, const FvpPhysics *physics,
                                const FvpGoal *goal, FvpAnswer *answer) {
  const FvpUnknowns unknowns = physics->system->unknowns;
  Survey survey;

  if (!is_inflow(goal) || physics->terms.has_sinks || physics->problem->n_conductors) return 0;
  PetscCall(survey_data(guesses, physics, goal, &survey));
  const PetscReal off = survey.highest[0], on = survey.highest[1];
  if (survey.untiled == 0)
    return start_from(unknowns, (FvpState){guesses->sum, NULL}, 1, -1, &answer->state);
  if (survey.driven == 0 && off == -survey.lowest[0] && on == -survey.lowest[1] && on != off)
    return start_from(unknowns, physics->answer.state, off, on - off, &answer->state);
  return 0;
}

PetscErrorCode fvp_guesses_learn(FvpGuesses *guesses, const FvpPhysics *physics,
                                 const FvpGoal *goal, const FvpAnswer *answer) {
  const PetscInt n = physics->system->unknowns.n_unknowns;
  const FvpProblem *problem = physics->problem;

  if (!is_inflow(goal)) return 0;
  if (!guesses->sum) {
    FVP_CALLOC(n + 1, &guesses->sum);
    FVP_CALLOC(problem->mesh->n_owned_boundary, &guesses->counts);
  }
  for (PetscInt i = 0; i < n; i++) guesses->sum[i] += answer->state.high[i];
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++)
    guesses->counts[b] += fvp_goal_has_face(problem, goal, b);
  return 0;
}

void fvp_guesses_clear(FvpGuesses *guesses) {
  free(guesses->sum);
  free(guesses->counts);
  *guesses = (FvpGuesses){0};
}
