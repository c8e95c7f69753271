#include "run/commands/terminals.h"

#include <strings.h>

#include "problem/binding/selection.h"
#include "problem/case/roles.h"

static void silence(FvpTerminals *terminals, FvpFunction **datum) {
  if (fvp_function_depends(*datum) & FVP_ON_PHI)
    terminals->has_offset = PETSC_TRUE;
  else if (*datum)
    *datum = terminals->zero;
}

static void silence_condition(FvpTerminals *terminals, FvpCaseBoundary *condition) {
  silence(terminals, &condition->datum);
  silence(terminals, &condition->flux);
  condition->power = NULL;
}

static void silence_all(FvpTerminals *terminals) {
  FvpCase *spec = &terminals->spec;

  silence(terminals, &spec->source);
  for (FvpCaseRegion *region = spec->regions; region != spec->regions + spec->n_regions; region++) {
    silence(terminals, &region->source);
    if (region->power && !region->source) region->source = terminals->zero;
    region->power = region->capacity = NULL;
    silence_condition(terminals, &region->hold);
  }
  for (PetscInt e = 0; e < spec->n_boundaries; e++)
    silence_condition(terminals, &spec->boundaries[e]);
  for (PetscInt i = 0; i < spec->n_interfaces; i++)
    spec->interfaces[i].flux = spec->interfaces[i].power = spec->interfaces[i].jump = NULL;
  spec->n_points = spec->n_probes = 0;
  spec->capacity = spec->exact = NULL;
  for (int i = 0; i < 3; i++) spec->exact_gradient[i] = NULL;
  spec->initial = (FvpCaseInitial){0};
  spec->transient = (FvpCaseTransient){0};
}

static PetscErrorCode copy_case(const FvpCase *spec, PetscInt n_more_boundaries, FvpCase *copy) {
  *copy = *spec;
  copy->regions = NULL;
  copy->boundaries = NULL;
  copy->interfaces = NULL;
  FVP_ALLOC(spec->n_regions, &copy->regions);
  FVP_ALLOC(spec->n_boundaries + n_more_boundaries, &copy->boundaries);
  FVP_ALLOC(spec->n_interfaces, &copy->interfaces);
  for (PetscInt r = 0; r < spec->n_regions; r++) copy->regions[r] = spec->regions[r];
  for (PetscInt e = 0; e < spec->n_boundaries; e++) copy->boundaries[e] = spec->boundaries[e];
  for (PetscInt i = 0; i < spec->n_interfaces; i++) copy->interfaces[i] = spec->interfaces[i];
  return 0;
}

static PetscErrorCode require_linear(const FvpCase *spec) {
  FVP_OWNED(fvp_roles_clear) FvpUses list = {0};

  PetscCall(fvp_roles_list(spec, &list));
  for (const FvpUse *use = list.uses; use < list.uses + list.n_uses; use++) {
    const unsigned depends = fvp_function_depends(use->function);
    const char *place = fvp_function_place(use->function);
    const PetscBool adds = use->role == FVP_ROLE_SOURCE || use->role == FVP_ROLE_FLUX;
    FVP_REQUIRE(use->role != FVP_ROLE_EMISSIVITY &&
                    (!(depends & FVP_ON_PHI) || (adds && fvp_function_is_linear(use->function))),
                "%s makes the case nonlinear, and only a linear one has a matrix", place);
    FVP_REQUIRE(!(depends & FVP_ON_T), "%s depends on the time t, and a matrix is of steady states",
                place);
  }
  return 0;
}

typedef int Comparison(const char *, const char *);

static FvpCaseBoundary *find_condition(const FvpCase *spec, const char *name, Comparison *differ) {
  for (PetscInt r = 0; r < spec->n_regions; r++)
    if (spec->regions[r].hold.datum && !differ(spec->regions[r].name, name))
      return &spec->regions[r].hold;
  for (PetscInt e = 0; e < spec->n_boundaries; e++)
    if (!differ(spec->boundaries[e].name, name)) return &spec->boundaries[e];
  return NULL;
}

/* A boundary that the case leaves to `default` gets an entry of its own. */
static PetscErrorCode find_hold(FvpTerminals *terminals, PetscInt i) {
  FvpCase *spec = &terminals->spec;
  char *name = terminals->names.texts[i];
  FvpCaseBoundary *hold = find_condition(spec, name, strcmp);
  const FvpCaseBoundary *rest = find_condition(spec, "default", strcmp);

  FVP_REQUIRE(strcmp(name, "default") != 0,
              "-terminals: \"default\" is no boundary; name those that it stands for");
  if (!hold) hold = find_condition(spec, name, strcasecmp);
  if (!hold && rest && (rest->kind == FVP_VALUE || rest->kind == FVP_CONVECTIVE)) {
    hold = &spec->boundaries[spec->n_boundaries++];
    *hold = *rest;
    hold->name = name;
    hold->place = "-terminals";
  }
  FVP_REQUIRE(hold && hold->kind != FVP_FLUX,
              "-terminals: %s gives \"%s\" no value and no ambient; a terminal is a boundary that "
              "has one, a held region or a conductor",
              spec->path ? spec->path : spec->name, name);
  for (PetscInt other = 0; other < i; other++)
    FVP_REQUIRE(terminals->holds[other] != hold, "-terminals: \"%s\" is listed twice", name);
  if (hold->kind == FVP_CONDUCTOR) hold->kind = FVP_VALUE;
  terminals->holds[i] = hold;
  return 0;
}

PetscErrorCode fvp_terminals_open(const FvpCase *spec, const char *list, FvpTerminals *terminals) {
  FVP_REQUIRE(list,
              "-terminals is missing: list the boundaries or held regions, as in -terminals a,b,c");
  PetscCall(fvp_texts_split(&terminals->names, "-terminals", list));
  const PetscInt n = terminals->names.n_texts;
  FVP_REQUIRE(n <= FVP_MOST_TERMINALS,
              "-terminals: %" PetscInt_FMT " are more than the limit of %d", n, FVP_MOST_TERMINALS);
  PetscCall(fvp_function_create_constant("-terminals", 0, &terminals->zero));
  PetscCall(fvp_function_create_constant("-terminals", 1, &terminals->one));
  PetscCall(copy_case(spec, n, &terminals->spec));
  silence_all(terminals);
  PetscCall(require_linear(&terminals->spec));
  FVP_ALLOC(n, &terminals->holds);
  for (PetscInt i = 0; i < n; i++) PetscCall(find_hold(terminals, i));
  return 0;
}

void fvp_terminals_clear(FvpTerminals *terminals) {
  fvp_texts_clear(&terminals->names);
  free(terminals->spec.regions);
  free(terminals->spec.boundaries);
  free(terminals->spec.interfaces);
  free(terminals->holds);
  fvp_function_destroy(&terminals->zero);
  fvp_function_destroy(&terminals->one);
  *terminals = (FvpTerminals){0};
}

void fvp_terminals_raise(FvpTerminals *terminals, PetscInt j) {
  for (PetscInt i = 0; i < terminals->names.n_texts; i++)
    terminals->holds[i]->datum = i == j ? terminals->one : terminals->zero;
}

PetscErrorCode fvp_terminals_inflow(const FvpTerminals *terminals, PetscInt i,
                                    const FvpProblem *problem, const FvpResults *results,
                                    const FvpResult **row) {
  const FvpCase *spec = &terminals->spec;
  const char *name = terminals->names.texts[i];
  PetscBool is_region = PETSC_FALSE;

  for (PetscInt r = 0; r < spec->n_regions; r++)
    if (terminals->holds[i] == &spec->regions[r].hold) is_region = PETSC_TRUE;
  const FvpGroups *groups = is_region ? &problem->regions : &problem->boundaries;
  const PetscInt g = fvp_selection_find(groups, name);
  *row = g < 0 ? NULL
               : fvp_results_at(results, FVP_KEY(is_region ? "regions" : "boundaries",
                                                 groups->groups[g].name, "inflow"));
  FVP_REQUIRE(*row, "-terminals: no inflow is reported under the name \"%s\"", name);
  return 0;
}
