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

/* Why the faces that an entry claims do or do not get its condition. */
enum { TAKEN = 1, ON_AXIS = 2, JOINED = 4, HELD = 8 };

/* A held region overrules any entry. A conductor could not pass on what the entry lets in. */
static PetscErrorCode hold_face(FvpProblem *problem, PetscInt b, PetscInt held, unsigned *fate) {
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  const PetscInt r = problem->source_regions[held];
  const FvpCaseBoundary *hold = &problem->spec->regions[r].hold;

  FVP_REQUIRE(!entry || hold->kind == FVP_VALUE || fvp_problem_insulates(entry),
              "%s: boundary \"%s\" puts a condition on region \"%s\" (%s), which is a conductor; "
              "insulate it there, or give the region a high conductivity instead",
              entry->place, entry->name, hold->name, hold->place);
  *fate = entry && entry->kind == FVP_VALUE && fvp_function_same(entry->datum, hold->datum) ? TAKEN
                                                                                            : HELD;
  problem->entries[b] = problem->spec->n_boundaries + r;
  return 0;
}

static PetscErrorCode overrule(FvpProblem *problem, PetscInt b, unsigned *fate) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt c = mesh->boundary[b].cell, far = fvp_cut_far_cell(mesh, b);
  const PetscInt held = fvp_problem_is_held(problem, c)                 ? c
                        : far >= 0 && fvp_problem_is_held(problem, far) ? far
                                                                        : -1;
  const PetscReal open = fvp_joints_open(problem->joints, b);

  *fate = fvp_problem_is_on_axis(problem, b) ? ON_AXIS : open == 0 ? JOINED : TAKEN;
  if (held >= 0 && *fate != ON_AXIS) PetscCall(hold_face(problem, b, held, fate));
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  FVP_REQUIRE(!entry || open == 1 || (held < 0 && far < 0),
              "%s: %s \"%s\" sets the face at " FVP_POINT_FORMAT ", which is part of an interface "
              "too; leave one of them out",
              entry->place, held < 0 ? "boundary" : "the held region", entry->name,
              FVP_POINT(fvp_mesh_to_space(mesh, mesh->boundary[b].face.centroid)));
  if (*fate & (ON_AXIS | JOINED)) problem->entries[b] = -1;
  return 0;
}

static PetscErrorCode assign(FvpProblem *problem, const FvpSelection *selection,
                             const PetscInt *groups, PetscInt fallback, unsigned *fates) {
  const FvpCaseBoundary *entries = problem->spec->boundaries;
  FVP_SCOPED FvpClaim *claims = NULL;

  PetscCall(fvp_selection_claims(selection->groups, problem->spec->n_boundaries, groups, &claims));
  for (PetscInt b = 0; b < problem->mesh->n_boundary; b++) {
    const FvpClaim claim = claims[1 + selection->labels[b]];
    const PetscInt e =
        claim.first < 0 && fvp_selection_is_open(problem, b) ? fallback : claim.first;
    unsigned fate;
    FVP_REQUIRE(claim.second < 0,
                "%s: boundaries \"%s\" and \"%s\" (%s) overlap, and put two conditions on the face "
                "at " FVP_POINT_FORMAT,
                entries[claim.second].place, entries[claim.second].name, entries[claim.first].name,
                entries[claim.first].place, FVP_POINT(fvp_selection_point(selection, b)));
    problem->entries[b] = e;
    PetscCall(overrule(problem, b, &fate));
    if (e >= 0) fates[e] |= fate;
  }
  return 0;
}

/* No condition that has a name is left out without a word. */
static PetscErrorCode tell_fate(FvpProblem *problem, const FvpCaseBoundary *entry, unsigned fate) {
  if (fvp_problem_insulates(entry)) return 0;
  FVP_REQUIRE((fate & TAKEN) || entry->kind != FVP_CONDUCTOR, "%s: conductor \"%s\" has no area",
              entry->place, entry->name);
  if (is_default(problem->mesh, entry)) return 0;
  if (fate & HELD)
    return fvp_notes_add(&problem->notes, FVP_WARNING,
                         "%s: boundary \"%s\" has faces on a held region, and they take the "
                         "region's value instead of this condition",
                         entry->place, entry->name);
  if (fate & TAKEN) return 0;
  return fvp_notes_add(&problem->notes, FVP_WARNING,
                       "%s: boundary \"%s\" %s, so its condition is left out", entry->place,
                       entry->name,
                       fate & JOINED ? "is wholly joined by an interface"
                                     : "lies on the axis, where it has no area");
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
  const int n_entries = (int)problem->spec->n_boundaries;
  FVP_SCOPED PetscInt *groups = NULL;
  FVP_SCOPED unsigned *fates = NULL;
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
  PetscCall(fvp_problem_bind_interfaces(problem));
  FVP_CALLOC(n_entries, &fates);
  FVP_TOGETHER(mesh->comm, assign(problem, &selection, groups, fallback, fates));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fates, n_entries, MPI_UNSIGNED, MPI_BOR, mesh->comm));
  for (int e = 0; e < n_entries; e++)
    PetscCall(tell_fate(problem, &problem->spec->boundaries[e], fates[e]));
  FVP_ALLOC(problem->boundaries.n_groups, &problem->boundary_info);
  PetscCall(list_conductors(problem));
  return fvp_problem_warn_of_periodic(problem);
}
