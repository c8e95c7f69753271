#include "problem/binding/sides.h"

#include <string.h>

#include "problem/binding/selection.h"

PetscInt fvp_sides_inner_group(const FvpCells *cells, const char *name) {
  const PetscInt exact = fvp_groups_find(&cells->inner_groups, name);

  if (exact >= 0 || !cells->inner_groups.n_groups) return exact;
  const PetscInt outer = fvp_selection_find(&cells->boundaries, name);
  return outer >= 0 ? fvp_groups_find(&cells->inner_groups, cells->boundaries.groups[outer].name)
                    : fvp_selection_find(&cells->inner_groups, name);
}

PetscErrorCode fvp_sides_find_group(const FvpCells *cells, const FvpCaseInterface *interface,
                                    PetscInt *group) {
  FVP_SCOPED char *list = NULL;

  *group = fvp_sides_inner_group(cells, interface->name);
  if (*group >= 0) return 0;
  FVP_REQUIRE(fvp_selection_find(&cells->boundaries, interface->name) < 0,
              "%s: interface \"%s\" lies on the outside of %s; give it a condition under "
              "boundaries, or join it to another with between",
              interface->place, interface->name, cells->source);
  PetscCall(fvp_selection_list(interface->name, &cells->inner_groups, NULL, &list));
  FVP_FAIL(FVP_ERR_INPUT,
           "%s: interface \"%s\" needs its sides, as between: [a, b] or periodic: [a, b], or the "
           "name of interior faces; %s has: %s",
           interface->place, interface->name, cells->source, list);
}

/* How well a name fits: 2 exactly, 1 by number or letter case, or 0. */
static int fit(const FvpGroups *groups, const char *name) {
  return fvp_groups_find(groups, name) >= 0 ? 2 : fvp_selection_find(groups, name) >= 0;
}

/* The boundaries that `where` selects are not bound yet when the mesh is cut. */
static int fit_as_boundary(const FvpProblem *problem, const char *name) {
  for (PetscInt e = 0; e < problem->spec->n_boundaries; e++)
    if (problem->spec->boundaries[e].where && !strcmp(problem->spec->boundaries[e].name, name))
      return 2;
  return fit(&fvp_problem_whole_mesh(problem)->cells->boundaries, name);
}

/* A name that a region and a boundary share is taken as the other side's is; failing that as the
 * region's, which takes in its surface. Numbers are shared by chance, so they are not guessed. */
PetscErrorCode fvp_sides_find_regions(const FvpProblem *problem, const FvpCaseInterface *interface,
                                      PetscInt regions[2]) {
  int leads[2]; /* of the region over the boundary */

  regions[0] = regions[1] = -1;
  if (interface->kind != FVP_INTERFACE_BETWEEN) return 0;
  for (int i = 0; i < 2; i++) {
    regions[i] = fvp_selection_find(&problem->regions, interface->sides[i]);
    leads[i] =
        fit(&problem->regions, interface->sides[i]) - fit_as_boundary(problem, interface->sides[i]);
  }
  for (int i = 0; i < 2; i++) {
    const char *name = interface->sides[i];
    if (leads[i] < 0 || (!leads[i] && leads[1 - i] < 0)) regions[i] = -1;
    FVP_REQUIRE(regions[i] < 0 || leads[0] || leads[1] || name[strspn(name, "0123456789")],
                "%s: interface \"%s\": %s is the number of both a region and a boundary; give the "
                "groups names in the mesh",
                interface->place, interface->name, name);
  }
  FVP_REQUIRE(regions[0] < 0 || regions[0] != regions[1],
              "%s: interface \"%s\" names the region \"%s\" twice; name both sides",
              interface->place, interface->name, interface->sides[0]);
  return 0;
}

PetscErrorCode fvp_sides_find_boundary(const FvpProblem *problem, const FvpCaseInterface *interface,
                                       int side, PetscInt *group) {
  const FvpCells *cells = fvp_problem_whole_mesh(problem)->cells;
  const PetscBool between = interface->kind == FVP_INTERFACE_BETWEEN;
  const char *name = interface->sides[side];
  FVP_SCOPED char *list = NULL;

  FVP_REQUIRE(fvp_sides_inner_group(cells, name) < 0 ||
                  (fit_as_boundary(problem, name) &&
                   fvp_sides_inner_group(cells, interface->sides[1 - side]) < 0),
              "%s: interface \"%s\": \"%s\" lies inside the body, where its cells are joined "
              "already; put between on the two regions, or give the interface that very name",
              interface->place, interface->name, name);
  *group = fvp_selection_find(&problem->boundaries, name);
  if (*group >= 0) return 0;
  PetscCall(
      fvp_selection_list(name, &problem->boundaries, between ? &problem->regions : NULL, &list));
  FVP_FAIL(FVP_ERR_INPUT, "%s: interface \"%s\": %s \"%s\" is not in %s, which has: %s",
           interface->place, interface->name, between ? "region or boundary" : "boundary", name,
           cells->source, list);
}
