/* A floating conductor that touches a fixed value, or another conductor, is short-circuited. No
 * mesh shows that: the contact has no area, and passes more only as the logarithm of the cells'
 * size. So the user is told. */
#include "linear/reals.h"
#include "problem/binding/binding.h"

/* What a vertex holds, if not an entry. Across a baffle or a resistance nothing touches. */
enum { FREE = -1, PARTED = -2 };

static PetscBool is_equipotential(const FvpProblem *problem, PetscInt b) {
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  return entry && (entry->kind == FVP_VALUE || entry->kind == FVP_CONDUCTOR);
}

/* Gives each vertex the last conductor that it lies on. */
static void mark_vertices(const FvpProblem *problem, PetscInt *entries) {
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;

  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) entries[v] = FREE;
  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    const PetscBool parts = fvp_cut_far_cell(mesh, b) >= 0 && !is_equipotential(problem, b);
    if (!parts && fvp_problem_conductor(problem, b) < 0) continue;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      PetscInt *entry = entries + side.vertices[i];
      *entry = parts || *entry == PARTED ? PARTED : PetscMax(*entry, problem->entries[b]);
    }
  }
}

/* The score is  1 + conductor * n_entries + other,  of the two entries that touch. */
static PetscErrorCode find_short(const FvpProblem *problem, PetscInt n_entries, FvpPlace *place) {
  FVP_SCOPED PetscInt *entries = NULL;
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;

  FVP_ALLOC(mesh->cells->n_vertices, &entries);
  mark_vertices(problem, entries);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    if (!is_equipotential(problem, b)) continue;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      const PetscInt v = side.vertices[i], conductor = entries[v];
      const PetscReal score = 1 + (PetscReal)conductor * n_entries + problem->entries[b];
      if (conductor >= 0 && conductor != problem->entries[b] && score > place->score)
        *place = (FvpPlace){score, fvp_mesh_to_space(mesh, mesh->points[v])};
    }
  }
  return 0;
}

PetscErrorCode fvp_problem_warn_of_shorts(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;
  const PetscInt n_entries = spec->n_boundaries + spec->n_regions;
  FvpPlace place = {0};

  if (!problem->n_conductors) return 0;
  FVP_TOGETHER(problem->mesh->comm, find_short(problem, n_entries, &place));
  PetscCall(fvp_reals_worst(problem->mesh->comm, &place));
  if (place.score == 0) return 0;
  const PetscInt64 pair = (PetscInt64)place.score - 1;
  const FvpCaseBoundary *conductor = fvp_case_entry(spec, (PetscInt)(pair / n_entries));
  return fvp_notes_add(&problem->notes, FVP_WARNING,
                       "%s: conductor \"%s\" touches \"%s\" at " FVP_POINT_FORMAT
                       ", which is a short circuit that no mesh resolves, so the results and any "
                       "bands depend on the mesh; part them by a gap, or make them one",
                       conductor->place, conductor->name,
                       fvp_case_entry(spec, (PetscInt)(pair % n_entries))->name,
                       FVP_POINT(place.point));
}
