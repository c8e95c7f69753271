/* Which of the case's regions gives each cell its conductivity, its source and its capacity. */
#include "problem/binding/binding.h"
#include "problem/binding/selection.h"

typedef enum { CONDUCTIVITY, SOURCE, CAPACITY } Property;

/* A region that is held decides that its cells have no source and store nothing. */
static PetscBool gives(const FvpCaseRegion *region, Property property) {
  if (property == CONDUCTIVITY) return region->conductivity.size > 0;
  if (region->hold.datum) return PETSC_TRUE;
  return property == SOURCE ? region->source || region->power : region->capacity != NULL;
}

/* Sets owners[c] to the one region that gives cell c a property, or to -1. */
static PetscErrorCode assign(const FvpCase *spec, const FvpSelection *selection,
                             const PetscInt *groups, Property property, PetscInt **owners) {
  static const char *const nouns[] = {"conductivity", "source", "capacity"};
  FVP_SCOPED PetscInt *giving = NULL;
  FVP_SCOPED FvpClaim *claims = NULL;
  const FvpCaseRegion *regions = spec->regions;

  FVP_ALLOC(spec->n_regions, &giving);
  for (PetscInt r = 0; r < spec->n_regions; r++)
    giving[r] = gives(&regions[r], property) ? groups[r] : -1;
  PetscCall(fvp_selection_claims(selection->groups, spec->n_regions, giving, &claims));
  FVP_ALLOC(selection->problem->mesh->n_cells, owners);
  for (PetscInt c = 0; c < selection->problem->mesh->n_cells; c++) {
    const FvpClaim claim = claims[1 + selection->labels[c]];
    FVP_REQUIRE(claim.second < 0,
                "%s: regions \"%s\" and \"%s\" (%s) overlap, and both give a %s to the cell "
                "at " FVP_POINT_FORMAT,
                regions[claim.second].place, regions[claim.second].name, regions[claim.first].name,
                regions[claim.first].place, nouns[property],
                FVP_POINT(fvp_selection_point(selection, c)));
    (*owners)[c] = claim.first;
  }
  return 0;
}

static PetscErrorCode select_cells(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpCase *spec = problem->spec;

  PetscCall(fvp_groups_copy(&mesh->cells->regions, &problem->regions));
  if (!spec->n_regions && !problem->regions.n_groups) return 0;
  FVP_ALLOC(mesh->n_cells, &problem->region_labels);
  for (PetscInt c = 0; c < mesh->n_cells; c++) problem->region_labels[c] = mesh->cells->labels[c];
  if (!spec->n_regions) return 0;

  FVP_OWNED(fvp_selection_clear)
  FvpSelection selection = {problem, PETSC_FALSE, &problem->regions,
                            .labels = problem->region_labels};
  FVP_ALLOC(spec->n_regions, &problem->region_groups);
  PetscInt *groups = problem->region_groups;
  for (PetscInt r = 0; r < spec->n_regions; r++) {
    const FvpCaseRegion *region = &spec->regions[r];
    PetscCall(
        fvp_selection_group(&selection, region->name, region->place, region->where, &groups[r]));
  }
  FVP_TOGETHER(mesh->comm, assign(spec, &selection, groups, CONDUCTIVITY, &problem->materials));
  FVP_TOGETHER(mesh->comm, assign(spec, &selection, groups, SOURCE, &problem->source_regions));
  if (spec->transient.given)
    FVP_TOGETHER(mesh->comm,
                 assign(spec, &selection, groups, CAPACITY, &problem->capacity_regions));
  for (PetscInt c = 0; c < mesh->n_cells; c++)
    if (problem->materials[c] < 0) problem->materials[c] = problem->source_regions[c];
  return 0;
}

const FvpFunction *fvp_problem_capacity_of(const FvpProblem *problem, PetscInt c) {
  const PetscInt r = problem->capacity_regions ? problem->capacity_regions[c] : -1;
  if (!problem->spec->transient.given) return NULL;
  return r < 0 ? problem->spec->capacity : problem->spec->regions[r].capacity;
}

static PetscErrorCode require_capacity(const FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpGroups *groups = &problem->regions;
  const FvpCase *spec = problem->spec;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (problem->capacity_regions && problem->capacity_regions[c] >= 0) continue;
    const PetscInt label = problem->region_labels ? problem->region_labels[c] : FVP_NO_LABEL;
    const char *place = spec->transient.place ? spec->transient.place : spec->name;
    FVP_REQUIRE(
        label == FVP_NO_LABEL,
        "%s: a transient case needs a capacity, and region \"%s\" has none; give it one, or "
        "set capacity at the top of the case",
        place, groups->groups[groups->members[groups->member_start[label]]].name);
    FVP_FAIL(FVP_ERR_INPUT,
             "%s: a transient case needs a capacity, and the cell at " FVP_POINT_FORMAT
             " has none; "
             "set capacity, the density times the specific heat, at the top of the case",
             place, FVP_POINT(fvp_mesh_to_space(mesh, mesh->centroids[c])));
  }
  return 0;
}

PetscErrorCode fvp_problem_bind_regions(FvpProblem *problem) {
  PetscCall(select_cells(problem));
  if (!problem->spec->transient.given || problem->spec->capacity) return 0;
  return fvp_error_agree(problem->mesh->comm, require_capacity(problem));
}
