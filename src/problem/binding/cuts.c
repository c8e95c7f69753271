/* The interior faces that a case uses, which become boundary faces of a view of the mesh: groups
 * with a condition or an interface, the faces between two regions, and the rims of held regions. */
#include <string.h>

#include "problem/binding/binding.h"
#include "problem/binding/sides.h"

/* The part of an entry's group that lies inside the body, or -1. */
static PetscInt inner_part(const FvpCells *cells, const FvpCaseBoundary *entry) {
  if (entry->where || !strcmp(entry->name, "default")) return -1;
  return fvp_sides_inner_group(cells, entry->name);
}

static PetscErrorCode mark_conditions(const FvpProblem *problem, FvpCutUse *uses) {
  for (PetscInt e = 0; e < problem->spec->n_boundaries; e++) {
    const FvpCaseBoundary *entry = &problem->spec->boundaries[e];
    const PetscInt group = inner_part(problem->mesh->cells, entry);
    if (group < 0) continue;
    FVP_REQUIRE(entry->kind != FVP_FLUX || entry->emissivity ||
                    (fvp_function_is_fixed(entry->datum) && fvp_problem_insulates(entry)),
                "%s: boundary \"%s\" has faces inside the body, where a %s would enter both sides "
                "and let nothing through; for a source on them, put it under interfaces",
                entry->place, entry->name, entry->power ? "power" : "flux");
    uses[group] = FVP_CUT_NAMED;
  }
  return 0;
}

static PetscErrorCode cut_groups(const FvpProblem *problem, FvpCutting *cutting) {
  FVP_SCOPED FvpCutUse *uses = NULL;

  FVP_CALLOC(problem->mesh->cells->inner_groups.n_groups, &uses);
  PetscCall(mark_conditions(problem, uses));
  for (PetscInt i = 0; i < problem->spec->n_interfaces; i++) {
    const FvpCaseInterface *interface = &problem->spec->interfaces[i];
    PetscInt group;
    if (interface->kind != FVP_INTERFACE_GROUP) continue;
    PetscCall(fvp_sides_find_group(problem->mesh->cells, interface, &group));
    FVP_REQUIRE(uses[group] != FVP_CUT_NAMED,
                "%s: \"%s\" is under both boundaries and interfaces; give it one or the other",
                interface->place, interface->name);
    uses[group] = FVP_CUT_UNNAMED;
  }
  return fvp_cut_groups(cutting, uses);
}

static PetscErrorCode cut_between(FvpCutting *cutting, const unsigned char *first,
                                  const unsigned char *second) {
  return fvp_cut_between(cutting, (const unsigned char *const[]){first, second},
                         (const char *const[]){NULL, NULL});
}

static PetscErrorCode cut_regions(const FvpProblem *problem, const FvpCaseInterface *interface,
                                  FvpCutting *cutting) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED unsigned char *first = NULL, *second = NULL;
  PetscInt regions[2];

  PetscCall(fvp_sides_find_regions(problem, interface, regions));
  if (regions[0] < 0 || regions[1] < 0) return 0;
  FVP_ALLOC(mesh->n_cells, &first);
  FVP_ALLOC(mesh->n_cells, &second);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    first[c] = fvp_groups_contain(&problem->regions, problem->region_labels[c], regions[0]);
    second[c] = fvp_groups_contain(&problem->regions, problem->region_labels[c], regions[1]);
    FVP_REQUIRE(!first[c] || !second[c],
                "%s: interface \"%s\" is between regions that overlap, at " FVP_POINT_FORMAT,
                interface->place, interface->name,
                FVP_POINT(fvp_mesh_to_space(mesh, mesh->centroids[c])));
  }
  return cut_between(cutting, first, second);
}

static PetscErrorCode check_neighbours(const FvpProblem *problem, PetscInt c) {
  const FvpMesh *mesh = problem->mesh;
  const FvpCaseBoundary *own = &problem->spec->regions[problem->source_regions[c]].hold;

  for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1]; s++) {
    const PetscInt n = mesh->across[s];
    if (n < 0 || n >= mesh->n_cells || !fvp_problem_is_held(problem, n)) continue;
    const FvpCaseBoundary *other = &problem->spec->regions[problem->source_regions[n]].hold;
    FVP_REQUIRE(
        other == own || (own->kind == FVP_VALUE && other->kind == FVP_VALUE &&
                         fvp_function_same(own->datum, other->datum)),
        "%s: regions \"%s\" and \"%s\" (%s) are held apart, but touch near " FVP_POINT_FORMAT
        "; leave a gap between them, or hold both at one value",
        own->place, own->name, other->name, other->place,
        FVP_POINT(fvp_mesh_to_space(mesh, mesh->centroids[c])));
  }
  return 0;
}

/* A held region is a body of its own with its value all round it, and so all through it. A value
 * that varies is put on every face inside as well. */
static PetscErrorCode cut_held(const FvpProblem *problem, FvpCutting *cutting) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED unsigned char *held = NULL, *apart = NULL;
  PetscBool any = PETSC_FALSE;

  for (PetscInt r = 0; r < problem->spec->n_regions; r++)
    any = any || problem->spec->regions[r].hold.datum;
  if (!any) return 0;
  FVP_ALLOC(mesh->n_cells, &held);
  FVP_ALLOC(mesh->n_cells, &apart);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    held[c] = fvp_problem_is_held(problem, c);
    apart[c] =
        !held[c] ||
        (fvp_function_depends(problem->spec->regions[problem->source_regions[c]].hold.datum) &
         (FVP_ON_X | FVP_ON_FIELDS));
    if (held[c]) PetscCall(check_neighbours(problem, c));
  }
  return cut_between(cutting, held, apart);
}

static PetscErrorCode cut_all(const FvpProblem *problem, FvpCutting *cutting) {
  PetscCall(cut_groups(problem, cutting));
  for (PetscInt i = 0; i < problem->spec->n_interfaces; i++)
    PetscCall(cut_regions(problem, &problem->spec->interfaces[i], cutting));
  return cut_held(problem, cutting);
}

PetscErrorCode fvp_problem_bind_cuts(FvpProblem *problem) {
  FVP_OWNED(fvp_cutting_clear) FvpCutting cutting = {.mesh = problem->mesh};

  FVP_TOGETHER(problem->mesh->comm, cut_all(problem, &cutting));
  PetscCall(fvp_cut_create_view(&cutting, &problem->view));
  if (problem->view) problem->mesh = problem->view;
  return 0;
}
