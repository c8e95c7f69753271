#include "results/bands/goals.h"

enum { LIST_SIZE = 600 };

/* Everything that can be a goal. */
typedef struct {
  PetscInt n_goals;
  FvpGoal *goals;
  size_t capacity;
} Candidates;

static void clear_candidates(Candidates *candidates) {
  free(candidates->goals);
}

static PetscErrorCode offer(Candidates *candidates, FvpGoalKind kind, PetscInt index,
                            const char *name) {
  FVP_RESERVE(candidates->n_goals + 1, &candidates->capacity, &candidates->goals);
  candidates->goals[candidates->n_goals++] = (FvpGoal){.kind = kind, .index = index, .name = name};
  return 0;
}

static PetscErrorCode list_candidates(const FvpProblem *problem, Candidates *candidates) {
  for (PetscInt p = 0; p < problem->spec->n_probes; p++)
    PetscCall(offer(candidates, FVP_GOAL_PROBE, p, problem->spec->probes[p].name));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++)
    PetscCall(offer(candidates, FVP_GOAL_BOUNDARY, g, problem->boundaries.groups[g].name));
  for (PetscInt i = 0; i < problem->spec->n_interfaces; i++)
    PetscCall(offer(candidates, FVP_GOAL_INTERFACE, i, problem->spec->interfaces[i].name));
  for (PetscInt r = 0; r < problem->spec->n_regions; r++) {
    const FvpCaseRegion *region = problem->spec->regions + r;
    if (region->hold.datum && region->hold.kind == FVP_VALUE)
      PetscCall(offer(candidates, FVP_GOAL_ELECTRODE, r, region->name));
  }
  for (PetscInt g = 0; g < problem->regions.n_groups; g++)
    PetscCall(offer(candidates, FVP_GOAL_REGION, g, problem->regions.groups[g].name));
  return 0;
}

static PetscBool is_default(const FvpProblem *problem, const FvpGoal *goal) {
  if (goal->kind != FVP_GOAL_BOUNDARY) return goal->kind != FVP_GOAL_REGION;
  const char *condition = problem->boundary_info[goal->index].condition;
  return strcmp(condition, "flux") != 0 && strcmp(condition, "insulated") != 0 &&
         strcmp(condition, "conductor") != 0 && strcmp(condition, "interface") != 0;
}

static PetscErrorCode refuse(const Candidates *candidates, const char *name) {
  char list[LIST_SIZE] = "";
  size_t length = 0;

  for (PetscInt i = 0; i < candidates->n_goals; i++) {
    const char *next = candidates->goals[i].name;
    const PetscBool fits = length + strlen(next) + 10 < sizeof list;
    length +=
        snprintf(list + length, sizeof list - length, "%s%s", i ? ", " : "", fits ? next : "...");
    if (!fits) break;
  }
  FVP_FAIL(FVP_ERR_INPUT, "goals: \"%s\" is no probe, boundary, interface or region; there are: %s",
           name, list);
}

PetscErrorCode fvp_goals_choose(const FvpProblem *problem, PetscInt n_names, char *const *names,
                                FvpBands *bands) {
  FVP_OWNED(clear_candidates) Candidates candidates = {0};
  FVP_SCOPED unsigned char *taken = NULL;

  PetscCall(list_candidates(problem, &candidates));
  FVP_ALLOC(candidates.n_goals + 1, &bands->goals);
  FVP_CALLOC(candidates.n_goals, &taken);
  for (PetscInt k = 0; k < n_names; k++) {
    PetscBool found = PETSC_FALSE;
    for (PetscInt i = 0; i < candidates.n_goals; i++) {
      if (strcmp(candidates.goals[i].name, names[k]) != 0) continue;
      if (!taken[i]) bands->goals[bands->n_goals++] = candidates.goals[i];
      found = taken[i] = PETSC_TRUE;
    }
    if (!found) return refuse(&candidates, names[k]);
  }
  if (n_names) return 0;
  for (PetscInt i = 0; i < candidates.n_goals; i++)
    if (is_default(problem, candidates.goals + i))
      bands->goals[bands->n_goals++] = candidates.goals[i];
  /* The balance prescribes the flow through a lone outlet, so that says nothing of the mesh. */
  if (bands->n_goals == 0 || (bands->n_goals == 1 && fvp_goal_is_flow(bands->goals)))
    bands->goals[bands->n_goals++] = (FvpGoal){.kind = FVP_GOAL_MEAN, .name = "the mean of phi"};
  return 0;
}

FvpKey fvp_goal_key(const FvpGoal *goal) {
  static const FvpKey keys[] = {[FVP_GOAL_PROBE] = {"probes", NULL, NULL},
                                [FVP_GOAL_BOUNDARY] = {"boundaries", NULL, "inflow"},
                                [FVP_GOAL_INTERFACE] = {"interfaces", NULL, "flow"},
                                [FVP_GOAL_REGION] = {"regions", NULL, "mean"},
                                [FVP_GOAL_ELECTRODE] = {"regions", NULL, "inflow"},
                                [FVP_GOAL_MEAN] = {"phi", NULL, "mean"}};
  FvpKey key = keys[goal->kind];

  if (goal->kind != FVP_GOAL_MEAN) key.name = goal->name;
  return key;
}

PetscBool fvp_goal_has_face(const FvpProblem *problem, const FvpGoal *goal, PetscInt b) {
  if (goal->kind == FVP_GOAL_ELECTRODE)
    return problem->entries[b] == problem->spec->n_boundaries + goal->index;
  return goal->kind == FVP_GOAL_BOUNDARY &&
         fvp_groups_contain(&problem->boundaries, problem->boundary_labels[b], goal->index);
}
