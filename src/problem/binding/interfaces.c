/* The joint that each of the case's interfaces makes. */
#include "problem/binding/binding.h"
#include "problem/binding/sides.h"

/* A region's side is all the boundary faces of its cells, those that were cut included. */
static PetscErrorCode mark_side(const FvpProblem *problem, const FvpCaseInterface *interface,
                                int side, PetscInt region, unsigned char **set) {
  const FvpMesh *mesh = problem->mesh;
  PetscInt group = -1;

  if (region < 0) PetscCall(fvp_sides_find_boundary(problem, interface, side, &group));
  FVP_ALLOC(mesh->n_owned_boundary, set);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    (*set)[b] = region < 0
                    ? fvp_groups_contain(&problem->boundaries, problem->boundary_labels[b], group)
                    : fvp_groups_contain(&problem->regions, problem->region_labels[c], region);
  }
  return 0;
}

static PetscErrorCode add_joint(FvpProblem *problem, const FvpCaseInterface *interface) {
  FVP_SCOPED unsigned char *first = NULL, *second = NULL;
  const FvpJointNames names = {
      interface->place, interface->name, {interface->sides[0], interface->sides[1]}};
  PetscInt group, regions[2];

  if (interface->kind == FVP_INTERFACE_GROUP) {
    PetscCall(fvp_sides_find_group(problem->mesh->cells, interface, &group));
    return fvp_joints_add_group(problem->joints, names, group);
  }
  PetscCall(fvp_sides_find_regions(problem, interface, regions));
  PetscCall(mark_side(problem, interface, 0, regions[0], &first));
  PetscCall(mark_side(problem, interface, 1, regions[1], &second));
  const unsigned char *const sets[2] = {first, second};
  return interface->kind == FVP_INTERFACE_BETWEEN
             ? fvp_joints_add_between(problem->joints, names, sets)
             : fvp_joints_add_periodic(problem->joints, names, sets, &problem->notes);
}

PetscErrorCode fvp_problem_bind_interfaces(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;

  if (!spec->n_interfaces) return 0;
  PetscCall(fvp_joints_create(problem->mesh, &problem->joints));
  for (PetscInt i = 0; i < spec->n_interfaces; i++)
    PetscCall(add_joint(problem, &spec->interfaces[i]));
  return fvp_joints_finish(problem->joints);
}
