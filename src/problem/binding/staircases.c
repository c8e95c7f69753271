/* A `where` takes whole cells and faces, by their centroids. Where its edge runs through them, the
 * shape that is solved is not the one that was meant, and the user is told. */
#include "problem/binding/binding.h"
#include "problem/binding/selection.h"

static FvpVector toward(FvpVector from, FvpVector to) {
  return fvp_step(from, FVP_LEAST_REACH, fvp_subtract(to, from));
}

static PetscBool is_cut(const FvpProblem *problem, const FvpFunction *where, PetscInt c,
                        FvpVector face) {
  const FvpVector centroid = problem->mesh->centroids[c];
  return fvp_sieve_test(problem, where, c, centroid) !=
         fvp_sieve_test(problem, where, c, toward(centroid, face));
}

/* Whether the answer depends on just where two regions meet at this side of cell c. */
static PetscBool matters(const FvpProblem *problem, PetscInt c, PetscInt side) {
  const PetscInt n = problem->mesh->across[side], *capacities = problem->capacity_regions;
  return n >= problem->mesh->n_cells || fvp_problem_contact(problem, side) != FVP_SMOOTH ||
         (capacities && capacities[c] != capacities[n]);
}

/* A region that takes in the centroid of only one of two cells, and whose edge is well inside the
 * first; or -1. `entries` has the case's region for each group. */
static PetscInt find_cutter(const FvpProblem *problem, const PetscInt *entries,
                            const PetscInt cells[2], FvpVector face) {
  const FvpGroups *groups = &problem->regions;

  for (int i = 0; i < 2; i++) {
    const PetscInt label = problem->region_labels[cells[i]];
    if (label == FVP_NO_LABEL) continue;
    for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++) {
      const PetscInt r = entries[groups->members[m]];
      if (r >= 0 &&
          !fvp_groups_contain(groups, problem->region_labels[cells[1 - i]], groups->members[m]) &&
          is_cut(problem, problem->spec->regions[r].where, cells[0], face))
        return r;
    }
  }
  return -1;
}

static PetscErrorCode count_cut_cells(const FvpProblem *problem, PetscInt *counts) {
  const FvpMesh *mesh = fvp_problem_whole_mesh(problem);
  FVP_SCOPED FvpFace *faces = NULL;
  FVP_SCOPED PetscInt *entries = NULL;

  FVP_ALLOC(mesh->most_sides, &faces);
  FVP_ALLOC(problem->regions.n_groups, &entries);
  for (PetscInt g = 0; g < problem->regions.n_groups; g++) entries[g] = -1;
  for (PetscInt r = 0; r < problem->spec->n_regions; r++)
    if (problem->spec->regions[r].where) entries[problem->region_groups[r]] = r;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscInt cutter = -1, n_measured = 0;
    for (PetscInt s = 0; s < fvp_mesh_n_sides(mesh, c) && cutter < 0; s++) {
      const PetscInt side = mesh->side_start[c] + s, n = mesh->across[side];
      if (n < 0 || n >= mesh->n_cells || problem->region_labels[c] == problem->region_labels[n] ||
          !matters(problem, c, side))
        continue;
      if (!n_measured) n_measured = fvp_mesh_faces(mesh, c, faces);
      cutter = find_cutter(problem, entries, (PetscInt[]){c, n}, faces[s].centroid);
    }
    if (cutter >= 0) counts[cutter]++;
  }
  return 0;
}

/* Samples each face toward its vertices. */
static PetscErrorCode sample_faces(FvpSieve *sieve, PetscInt *n_samples) {
  const FvpMesh *mesh = sieve->problem->mesh;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = &mesh->boundary[b];
    FvpSideWalk side;
    if (!fvp_selection_is_open(sieve->problem, b)) continue;
    fvp_cells_side(mesh->cells, at->cell, at->side, &side);
    n_samples[b] = side.n_vertices;
    for (PetscInt i = 0; i < side.n_vertices; i++)
      PetscCall(fvp_sieve_add(sieve, b, toward(at->face.centroid, mesh->points[side.vertices[i]])));
  }
  return 0;
}

/* A face is cut if some of its samples are chosen, but not all. */
static PetscErrorCode count_cut_faces(const FvpProblem *problem, PetscInt *counts) {
  FVP_OWNED(fvp_sieve_clear) FvpSieve sieve = {problem, .of_faces = PETSC_TRUE};
  FVP_SCOPED PetscInt *n_samples = NULL, *n_chosen = NULL;

  FVP_CALLOC(problem->mesh->n_owned_boundary, &n_samples);
  FVP_CALLOC(problem->mesh->n_owned_boundary, &n_chosen);
  PetscCall(sample_faces(&sieve, n_samples));
  for (PetscInt e = 0; e < problem->spec->n_boundaries; e++) {
    const FvpFunction *where = problem->spec->boundaries[e].where;
    if (!where) continue;
    PetscCall(fvp_sieve_choose(&sieve, where));
    for (PetscInt i = 0; i < sieve.n_chosen; i++) n_chosen[sieve.chosen[i]]++;
    for (PetscInt i = 0; i < sieve.n_chosen; i++) {
      const PetscInt b = sieve.chosen[i];
      counts[e] += n_chosen[b] && n_chosen[b] < n_samples[b];
      n_chosen[b] = 0;
    }
  }
  return 0;
}

static PetscErrorCode warn(FvpProblem *problem, PetscBool of_faces) {
  const FvpCase *spec = problem->spec;
  const int n = (int)(of_faces ? spec->n_boundaries : spec->n_regions);
  FVP_SCOPED PetscInt *counts = NULL;
  int worst = 0, n_cutting = 0, n_wheres = 0;
  char others[64] = "";

  for (int i = 0; i < n; i++)
    n_wheres += (of_faces ? spec->boundaries[i].where : spec->regions[i].where) != NULL;
  if (!n_wheres) return 0;
  FVP_CALLOC(n, &counts);
  FVP_TOGETHER(problem->mesh->comm,
               (of_faces ? count_cut_faces : count_cut_cells)(problem, counts));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, n, MPIU_INT, MPI_SUM, problem->mesh->comm));
  for (int i = 0; i < n; i++) {
    n_cutting += counts[i] > 0;
    if (counts[i] > counts[worst]) worst = i;
  }
  if (!n_cutting) return 0;
  if (n_cutting > 1) snprintf(others, sizeof others, ", and so do those of %d more", n_cutting - 1);
  return fvp_notes_add(
      &problem->notes, FVP_WARNING,
      "%s: the edge of %s \"%s\" runs through %" PetscInt_FMT " %s%s%s; where takes each whole or "
      "not at all, so the results are of first order unless the mesh follows the edge",
      of_faces ? spec->boundaries[worst].place : spec->regions[worst].place,
      of_faces ? "boundary" : "region",
      of_faces ? spec->boundaries[worst].name : spec->regions[worst].name, counts[worst],
      of_faces ? "face" : "cell", counts[worst] > 1 ? "s" : "", others);
}

PetscErrorCode fvp_problem_warn_of_staircases(FvpProblem *problem) {
  PetscCall(warn(problem, PETSC_FALSE));
  return warn(problem, PETSC_TRUE);
}
