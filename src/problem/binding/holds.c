/* How each reported boundary is held, in a word. */
#include "problem/binding/binding.h"

typedef enum { INSULATED, FLUX, VALUE, CONDUCTOR, CONVECTIVE, RADIATIVE, N_HOLDS } Hold;

/* Beside the bit of each Hold: a face has no entry; a face is joined, wholly or in part. */
enum { UNSET = 1 << N_HOLDS, JOINED = 2 << N_HOLDS };

PetscBool fvp_problem_insulates(const FvpCaseBoundary *entry) {
  return entry->kind == FVP_FLUX && !entry->power && !entry->emissivity &&
         fvp_function_is_constant(entry->datum) &&
         fvp_function_value(entry->datum, (FvpVector){0}) == 0;
}

static unsigned hold_bits(const FvpCaseBoundary *entry) {
  static const Hold holds[] = {[FVP_FLUX] = FLUX,
                               [FVP_VALUE] = VALUE,
                               [FVP_CONVECTIVE] = CONVECTIVE,
                               [FVP_CONDUCTOR] = CONDUCTOR};

  if (!entry) return 1U << INSULATED | UNSET;
  if (entry->emissivity) return 1U << RADIATIVE;
  return 1U << (fvp_problem_insulates(entry) ? INSULATED : holds[entry->kind]);
}

/* The bits of the faces of each reported boundary, over all ranks. The caller frees them. */
static PetscErrorCode gather_holds(const FvpProblem *problem, unsigned **holds) {
  const FvpGroups *groups = &problem->boundaries;

  FVP_CALLOC(groups->n_groups, holds);
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    const PetscInt *start = groups->member_start + problem->boundary_labels[b];
    if (fvp_problem_is_on_axis(problem, b)) continue;
    const PetscReal open = fvp_joints_open(problem->joints, b);
    const unsigned bits =
        (open < 1 ? JOINED : 0) | (open > 0 ? hold_bits(fvp_problem_entry(problem, b)) : 0);
    for (PetscInt i = start[0]; i < start[1]; i++) (*holds)[groups->members[i]] |= bits;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, *holds, (int)groups->n_groups, MPI_UNSIGNED, MPI_BOR,
                             problem->mesh->comm));
  return 0;
}

PetscErrorCode fvp_problem_describe_boundaries(FvpProblem *problem) {
  static const char *const words[N_HOLDS] = {"insulated", "flux",       "value",
                                             "conductor", "convective", "radiative"};
  FVP_SCOPED unsigned *holds = NULL;

  PetscCall(gather_holds(problem, &holds));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++) {
    const char *word = holds[g] == JOINED ? "interface" : holds[g] ? "mixed" : words[INSULATED];
    for (Hold hold = 0; hold < N_HOLDS; hold++)
      if ((holds[g] & ~(UNSET | JOINED)) == 1U << hold) word = words[hold];
    problem->boundary_info[g].condition = word;
  }
  return 0;
}

PetscErrorCode fvp_problem_warn_of_periodic(FvpProblem *problem) {
  FVP_SCOPED unsigned *holds = NULL;

  PetscCall(gather_holds(problem, &holds));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++) {
    const FvpGroup *group = &problem->boundaries.groups[g];
    if (group->kind != FVP_GROUP_PERIODIC || (holds[g] & (UNSET | JOINED)) != UNSET) continue;
    PetscCall(
        fvp_notes_add(&problem->notes, FVP_WARNING,
                      "boundary \"%s\" is periodic in %s, but is insulated here; pair it under "
                      "interfaces, as {periodic: [a, b]}, or give it a condition",
                      group->name, problem->mesh->cells->source));
  }
  return 0;
}
