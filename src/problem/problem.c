#include "problem/problem.h"

#include "mesh/bodies/unmerged.h"
#include "problem/binding/binding.h"
#include "problem/case/roles.h"

/* z may be left out only where it makes no difference. */
static PetscErrorCode check_position(const FvpMesh *mesh, const FvpCase *spec, const char *noun,
                                     const FvpProbe *at) {
  FVP_REQUIRE(at->n_coordinates == 3 || !(mesh->turned || (mesh->dim == 3 && spec->dim != 2)),
              "%s: %s \"%s\" has two coordinates, but %s is %s; give [x, y, z]", at->place, noun,
              at->name, mesh->cells->source, mesh->turned ? "not parallel to the x-y plane" : "3D");
  return 0;
}

static PetscErrorCode check_case(const FvpMesh *mesh, const FvpCase *spec) {
  FVP_REQUIRE(spec->dim <= mesh->dim, "the case %s is 3D (dim: 3), but the mesh %s is 2D",
              spec->path ? spec->path : spec->name, mesh->cells->source);
  for (PetscInt p = 0; p < spec->n_probes; p++)
    PetscCall(check_position(mesh, spec, "probe", &spec->probes[p]));
  for (PetscInt p = 0; p < spec->n_points; p++)
    PetscCall(check_position(mesh, spec, "point", &spec->points[p].at));
  return fvp_roles_check(spec);
}

PetscErrorCode fvp_problem_create(const FvpMesh *mesh, const FvpCase *spec, FvpProblem **problem) {
  FVP_OWNED(fvp_problem_destroy) FvpProblem *made = NULL;

  PetscCall(check_case(mesh, spec));
  FVP_ALLOC(1, &made);
  *made = (FvpProblem){.mesh = mesh, .spec = spec, .n_symbols = spec->scope->n_symbols};
  FVP_ALLOC(made->n_symbols + 1, &made->reach);
  for (PetscInt s = 0; s <= made->n_symbols; s++) made->reach[s] = (FvpRange){INFINITY, -INFINITY};
  PetscCall(fvp_problem_bind_axis(made));
  PetscCall(fvp_problem_bind_fields(made));
  PetscCall(fvp_problem_bind_regions(made));
  PetscCall(fvp_problem_bind_cuts(made));
  PetscCall(fvp_problem_bind_materials(made));
  PetscCall(fvp_problem_bind_contacts(made));
  PetscCall(fvp_problem_bind_boundaries(made));
  /* A refined mesh would only repeat the warnings of the first, at other places. */
  if (!mesh->cells->n_roots) PetscCall(fvp_unmerged_check(made->mesh, made->joints, &made->notes));
  PetscCall(fvp_problem_warn_of_staircases(made));
  PetscCall(fvp_problem_warn_of_shorts(made));
  PetscCall(fvp_problem_bind_points(made));
  PetscCall(fvp_problem_bind_sizes(made));
  PetscCall(fvp_problem_refresh(made));
  PetscCall(fvp_problem_warn_of_rims(made));
  PetscCall(fvp_problem_warn_of_probes(made));
  *problem = FVP_TAKE(&made);
  return 0;
}

PetscErrorCode fvp_problem_spread_powers(FvpProblem *problem, PetscBool curved) {
  if (problem->curved_sizes == curved) return 0;
  problem->curved_sizes = curved;
  PetscCall(fvp_problem_bind_sizes(problem));
  return fvp_problem_refresh(problem);
}

void fvp_problem_destroy(FvpProblem **problem) {
  FVP_SCOPED FvpProblem *old = FVP_TAKE(problem);
  if (!old) return;
  fvp_joints_destroy(&old->joints);
  fvp_cut_destroy_view(&old->view);
  free(old->materials);
  free(old->contacts);
  free(old->entries);
  free(old->conditions);
  free(old->points);
  free(old->conductors);
  fvp_groups_clear(&old->boundaries);
  fvp_groups_clear(&old->regions);
  free(old->boundary_labels);
  free(old->region_labels);
  free(old->region_groups);
  free(old->boundary_info);
  free(old->material_table);
  free(old->source_regions);
  free(old->capacity_regions);
  free(old->near_jump);
  free(old->rows);
  free(old->entry_conductors);
  free(old->sizes);
  free(old->reach);
  fvp_notes_clear(&old->notes);
}
