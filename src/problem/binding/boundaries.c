/* Which of the case's entries gives each boundary face its condition. */
#include <string.h>

#include "problem/binding/binding.h"
#include "problem/binding/selection.h"

/* "Default" and "DEFAULT" mean it too, unless the mesh has a boundary of that very name. */
static PetscBool is_default(const FvpMesh *mesh, const FvpCaseBoundary *entry) {
  if (entry->where || strcasecmp(entry->name, "default") != 0) return PETSC_FALSE;
  return !strcmp(entry->name, "default") ||
         fvp_groups_find(&mesh->cells->boundaries, entry->name) < 0;
}

/* Finds each entry's group; the default entry has none. */
static PetscErrorCode select_faces(const FvpCase *spec, FvpSelection *selection, PetscInt *groups,
                                   PetscInt *fallback) {
  *fallback = -1;
  for (PetscInt e = 0; e < spec->n_boundaries; e++) {
    const FvpCaseBoundary *entry = &spec->boundaries[e];
    groups[e] = -1;
    if (!is_default(selection->problem->mesh, entry)) {
      PetscCall(
          fvp_selection_group(selection, entry->name, entry->place, entry->where, &groups[e]));
      continue;
    }
    FVP_REQUIRE(*fallback < 0, "%s: default is repeated; it is already given at %s", entry->place,
                spec->boundaries[*fallback].place);
    *fallback = e;
  }
  return 0;
}

static PetscErrorCode assign(FvpProblem *problem, const FvpSelection *selection,
                             const PetscInt *groups, PetscInt fallback) {
  const FvpCaseBoundary *entries = problem->spec->boundaries;
  FVP_SCOPED FvpClaim *claims = NULL;

  PetscCall(fvp_selection_claims(selection->groups, problem->spec->n_boundaries, groups, &claims));
  for (PetscInt b = 0; b < problem->mesh->n_boundary; b++) {
    const PetscInt label = selection->labels[b];
    const FvpClaim claim = claims[1 + label];
    FVP_REQUIRE(claim.second < 0,
                "%s: boundaries \"%s\" and \"%s\" (%s) overlap, and put two conditions on the face "
                "at " FVP_POINT_FORMAT,
                entries[claim.second].place, entries[claim.second].name, entries[claim.first].name,
                entries[claim.first].place, FVP_POINT(fvp_selection_point(selection, b)));
    problem->entries[b] =
        claim.first < 0 && fvp_selection_is_open(problem, b) ? fallback : claim.first;
    if (fvp_problem_is_on_axis(problem, b)) problem->entries[b] = -1;
  }
  return 0;
}

typedef enum { INSULATED, FLUX, VALUE, CONDUCTOR, CONVECTIVE, RADIATIVE, N_HOLDS } Hold;
enum { UNSET = 1 << N_HOLDS }; /* beside the bit of each Hold: a face has no entry */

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
    for (PetscInt i = start[0]; i < start[1]; i++)
      (*holds)[groups->members[i]] |= hold_bits(fvp_problem_entry(problem, b));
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
    const char *word = holds[g] ? "mixed" : words[INSULATED];
    for (Hold hold = 0; hold < N_HOLDS; hold++)
      if ((holds[g] & ~UNSET) == 1U << hold) word = words[hold];
    problem->boundary_info[g].condition = word;
  }
  return 0;
}

static PetscErrorCode warn_of_periodic(FvpProblem *problem) {
  FVP_SCOPED unsigned *holds = NULL;

  PetscCall(gather_holds(problem, &holds));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++) {
    const FvpGroup *group = &problem->boundaries.groups[g];
    if (group->kind != FVP_GROUP_PERIODIC || !(holds[g] & UNSET)) continue;
    PetscCall(fvp_notes_add(&problem->notes, FVP_WARNING,
                            "boundary \"%s\" is periodic in %s, but periodic conditions are not "
                            "supported: it is insulated unless the case gives it a condition",
                            group->name, problem->mesh->cells->source));
  }
  return 0;
}

/* Only the axis can take all its faces from an entry that has a name. */
static PetscErrorCode check_entries(FvpProblem *problem, PetscInt fallback) {
  const FvpCase *spec = problem->spec;
  FVP_SCOPED int *used = NULL;

  FVP_CALLOC(spec->n_boundaries + spec->n_regions, &used);
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++)
    if (problem->entries[b] >= 0) used[problem->entries[b]] = 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, used, (int)spec->n_boundaries, MPI_INT, MPI_LOR,
                             problem->mesh->comm));
  for (PetscInt e = 0; e < spec->n_boundaries; e++) {
    const FvpCaseBoundary *entry = &spec->boundaries[e];
    if (used[e] || fvp_problem_insulates(entry)) continue;
    FVP_REQUIRE(entry->kind != FVP_CONDUCTOR, "%s: conductor \"%s\" has no area", entry->place,
                entry->name);
    if (e == fallback || !problem->axisymmetric) continue;
    PetscCall(fvp_notes_add(&problem->notes, FVP_WARNING,
                            "%s: boundary \"%s\" lies on the axis, where it has no area, so its "
                            "condition is left out",
                            entry->place, entry->name));
  }
  return 0;
}

static PetscErrorCode list_conductors(FvpProblem *problem) {
  const PetscInt n_entries = problem->spec->n_boundaries + problem->spec->n_regions;

  FVP_ALLOC(n_entries, &problem->entry_conductors);
  FVP_ALLOC(n_entries, &problem->conductors);
  for (PetscInt e = 0; e < n_entries; e++) {
    const FvpCaseBoundary *entry = fvp_case_entry(problem->spec, e);
    problem->entry_conductors[e] = entry->kind == FVP_CONDUCTOR ? problem->n_conductors : -1;
    if (entry->kind == FVP_CONDUCTOR)
      problem->conductors[problem->n_conductors++] = (FvpConductor){entry->name, e, 0};
  }
  return 0;
}

PetscErrorCode fvp_problem_bind_boundaries(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED PetscInt *groups = NULL;
  PetscInt fallback;

  PetscCall(fvp_groups_copy(&mesh->cells->boundaries, &problem->boundaries));
  FVP_ALLOC(mesh->n_boundary, &problem->boundary_labels);
  FVP_ALLOC(mesh->n_boundary, &problem->entries);
  FVP_ALLOC(mesh->n_boundary, &problem->conditions);
  FVP_ALLOC(problem->spec->n_boundaries, &groups);
  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    problem->boundary_labels[b] = mesh->boundary[b].label;
  FVP_OWNED(fvp_selection_clear)
  FvpSelection selection = {problem, PETSC_TRUE, &problem->boundaries,
                            .labels = problem->boundary_labels};
  PetscCall(select_faces(problem->spec, &selection, groups, &fallback));
  FVP_TOGETHER(mesh->comm, assign(problem, &selection, groups, fallback));
  FVP_ALLOC(problem->boundaries.n_groups, &problem->boundary_info);
  PetscCall(check_entries(problem, fallback));
  PetscCall(list_conductors(problem));
  return warn_of_periodic(problem);
}
