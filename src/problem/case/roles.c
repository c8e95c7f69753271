#include "problem/case/roles.h"

enum { IN_SPACE = FVP_ON_X | FVP_ON_FIELDS };

static const struct {
  unsigned allowed;
  PetscBool in_operator;
} roles[] = {
    [FVP_ROLE_WHERE] = {IN_SPACE, PETSC_TRUE},
    [FVP_ROLE_CONDUCTIVITY] = {FVP_ON_POINT, PETSC_TRUE},
    [FVP_ROLE_CAPACITY] = {IN_SPACE | FVP_ON_PHI | FVP_ON_T, PETSC_TRUE},
    [FVP_ROLE_SOURCE] = {FVP_ON_POINT, PETSC_FALSE},
    [FVP_ROLE_POWER] = {FVP_ON_T, PETSC_FALSE},
    [FVP_ROLE_TOTAL] = {FVP_ON_T, PETSC_FALSE},
    [FVP_ROLE_VALUE] = {IN_SPACE | FVP_ON_T, PETSC_FALSE},
    [FVP_ROLE_FLUX] = {FVP_ON_POINT, PETSC_FALSE},
    [FVP_ROLE_H] = {FVP_ON_POINT, PETSC_TRUE},
    [FVP_ROLE_EMISSIVITY] = {FVP_ON_POINT, PETSC_TRUE},
    [FVP_ROLE_RESISTANCE] = {FVP_ON_X | FVP_ON_T, PETSC_TRUE},
    [FVP_ROLE_INTERFACE_DATUM] = {FVP_ON_X | FVP_ON_T, PETSC_FALSE},
    [FVP_ROLE_INITIAL] = {IN_SPACE | FVP_ON_T, PETSC_FALSE},
    [FVP_ROLE_EXACT] = {IN_SPACE | FVP_ON_T, PETSC_FALSE},
};

/* While `uses` is NULL, this only counts. */
static void add(FvpUses *list, const FvpFunction *function, FvpRole role) {
  if (function && list->uses) list->uses[list->n_uses] = (FvpUse){function, role};
  list->n_uses += function != NULL;
}

static void add_conductivity(FvpUses *list, const FvpConductivity *conductivity) {
  for (int i = 0; i < 9; i++) add(list, conductivity->entries[i], FVP_ROLE_CONDUCTIVITY);
}

static void add_boundary(FvpUses *list, const FvpCaseBoundary *boundary) {
  const FvpRole of_datum = boundary->kind == FVP_FLUX        ? FVP_ROLE_FLUX
                           : boundary->kind == FVP_CONDUCTOR ? FVP_ROLE_TOTAL
                                                             : FVP_ROLE_VALUE;
  add(list, boundary->where, FVP_ROLE_WHERE);
  add(list, boundary->datum, of_datum);
  add(list, boundary->h, FVP_ROLE_H);
  add(list, boundary->flux, FVP_ROLE_FLUX);
  add(list, boundary->power, FVP_ROLE_TOTAL);
  add(list, boundary->emissivity, FVP_ROLE_EMISSIVITY);
  add(list, boundary->surroundings, FVP_ROLE_VALUE);
}

static void add_all(FvpUses *list, const FvpCase *spec) {
  add_conductivity(list, &spec->conductivity);
  add(list, spec->source, FVP_ROLE_SOURCE);
  add(list, spec->capacity, FVP_ROLE_CAPACITY);
  for (PetscInt r = 0; r < spec->n_regions; r++) {
    const FvpCaseRegion *region = &spec->regions[r];
    add(list, region->where, FVP_ROLE_WHERE);
    add_conductivity(list, &region->conductivity);
    add(list, region->source, FVP_ROLE_SOURCE);
    add(list, region->power, FVP_ROLE_POWER);
    add(list, region->capacity, FVP_ROLE_CAPACITY);
    add_boundary(list, &region->hold);
  }
  for (PetscInt e = 0; e < spec->n_boundaries; e++) add_boundary(list, &spec->boundaries[e]);
  for (PetscInt i = 0; i < spec->n_interfaces; i++) {
    add(list, spec->interfaces[i].resistance, FVP_ROLE_RESISTANCE);
    add(list, spec->interfaces[i].flux, FVP_ROLE_INTERFACE_DATUM);
    add(list, spec->interfaces[i].power, FVP_ROLE_TOTAL);
    add(list, spec->interfaces[i].jump, FVP_ROLE_INTERFACE_DATUM);
  }
  for (PetscInt p = 0; p < spec->n_points; p++) add(list, spec->points[p].power, FVP_ROLE_POWER);
  add(list, spec->initial.function, FVP_ROLE_INITIAL);
  add(list, spec->exact, FVP_ROLE_EXACT);
  for (int i = 0; i < 3; i++) add(list, spec->exact_gradient[i], FVP_ROLE_EXACT);
}

PetscErrorCode fvp_roles_list(const FvpCase *spec, FvpUses *list) {
  FvpUses counted = {0};

  add_all(&counted, spec);
  FVP_RESIZE(counted.n_uses, &list->uses);
  list->n_uses = 0;
  add_all(list, spec);
  return 0;
}

void fvp_roles_clear(FvpUses *list) {
  free(list->uses);
  *list = (FvpUses){0};
}

/* A source or a flux that depends on phi gives the operator a sink or an h. */
FvpEffect fvp_roles_effect(FvpUse use) {
  return roles[use.role].in_operator || (fvp_function_depends(use.function) & FVP_ON_PHI)
             ? FVP_AFFECTS_OPERATOR
             : FVP_AFFECTS_DATA;
}

PetscErrorCode fvp_roles_check(const FvpCase *spec) {
  FVP_OWNED(fvp_roles_clear) FvpUses list = {0};

  PetscCall(fvp_roles_list(spec, &list));
  for (const FvpUse *use = list.uses; use < list.uses + list.n_uses; use++) {
    const char *place = fvp_function_place(use->function);
    PetscCall(fvp_function_restrict(use->function, roles[use->role].allowed));
    FVP_REQUIRE(spec->transient.given || !(fvp_function_depends(use->function) & FVP_ON_T),
                "%s depends on the time t, but the case is steady; add transient: {end: ...}",
                place);
    FVP_REQUIRE(use->role != FVP_ROLE_EMISSIVITY || spec->temperature_unit != FVP_NO_UNIT,
                "%s: radiation needs absolute temperatures; add temperature_unit: C or K to the "
                "case",
                place);
  }
  return 0;
}
