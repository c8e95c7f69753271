/* Making and changing problems. A change that is refused leaves the problem as it was. */
#include "api/handles.h"
#include "base/text.h"
#include "problem/case/conductivity.h"

#define OWNED_FUNCTION FVP_OWNED(fvp_function_destroy) FvpFunction

enum { LONGEST_PLACE = 256 };

/* Stands where a case file's line would, in messages. */
static const char origin[] = "the caller's problem";

_Static_assert((int)FVPOISSON_USES_POINT == FVP_ON_X && (int)FVPOISSON_USES_T == FVP_ON_T &&
                   (int)FVPOISSON_USES_PHI == FVP_ON_PHI,
               "dependences are passed on as they are");

/* FvpoissonFunction cannot grow, so a law travels as the context of this callback. */
static double law_at_rest(const double point[3], void *context) {
  const FvpoissonLaw *law = context;
  double value;
  return law->evaluate(point, 0, 0, &value, law->context) ? NAN : value;
}

FvpoissonFunction fvpoisson_law(const FvpoissonLaw *law) {
  return (FvpoissonFunction){.callback = law_at_rest, .context = (void *)law};
}

PetscErrorCode fvp_api_function(const char *place, FvpoissonFunction given, const FvpScope *scope,
                                FvpFunction **function) {
  if (given.callback == law_at_rest) {
    const FvpoissonLaw *law = given.context;
    FVP_REQUIRE(law && law->evaluate, "%s: the law has no callback", place);
    FVP_REQUIRE(!(law->uses & ~(FVP_ON_X | FVP_ON_T | FVP_ON_PHI)), "%s: a law cannot use %d",
                place, law->uses);
    return fvp_function_create_rich(place, law->evaluate, law->context, law->uses, function);
  }
  if (given.callback)
    return fvp_function_create_callback(place, given.callback, given.context, function);
  if (given.expression)
    return scope ? fvp_function_create_formula(place, given.expression, scope, function)
                 : fvp_function_create_expression(place, given.expression, function);
  FVP_REQUIRE(isfinite(given.constant), "%s is %g, which is not finite", place, given.constant);
  return fvp_function_create_constant(place, given.constant, function);
}

static PetscErrorCode convert(const FvpoissonProblem *problem, const char *what, const char *owner,
                              FvpoissonFunction given, FvpFunction **function) {
  char place[LONGEST_PLACE];

  snprintf(place, sizeof place, owner ? "%s of \"%s\"" : "%s", what, owner);
  return fvp_api_function(place, given, problem->spec->scope, function);
}

void fvp_api_note_change(FvpoissonProblem *problem, PetscBool deep) {
  problem->n_changes++;
  problem->n_deep_changes += deep;
  fvp_memory_release(&problem->spec->text); /* an output file must not pass it off as the case */
}

static void replace(FvpoissonProblem *problem, FvpFunction **slot, FvpFunction **function) {
  fvp_function_destroy(slot);
  *slot = FVP_TAKE(function);
  fvp_api_note_change(problem, PETSC_FALSE);
}

void fvpoisson_problem_destroy(FvpoissonProblem **problem) {
  if (!problem || !*problem) return;
  fvp_case_destroy(&(*problem)->spec);
  fvp_memory_release(problem);
}

static PetscErrorCode wrap(Fvpoisson *library, FvpCase **spec, FvpoissonProblem **problem) {
  FVP_API_REQUIRE(problem);
  PetscCall(fvp_api_tell(library, &(*spec)->notes));
  FVP_ALLOC(1, problem);
  **problem = (FvpoissonProblem){.library = library, .spec = FVP_TAKE(spec)};
  return 0;
}

static PetscErrorCode create(Fvpoisson *library, FvpoissonProblem **problem) {
  FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;

  PetscCall(fvp_case_create("problem", &spec));
  return wrap(library, &spec, problem);
}

FvpoissonStatus fvpoisson_problem_create(Fvpoisson *library, FvpoissonProblem **problem) {
  return FVP_API_CALL(library, create(library, problem));
}

static PetscErrorCode load(Fvpoisson *library, MPI_Comm comm, const char *name_or_path,
                           FvpoissonProblem **problem) {
  FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;

  FVP_API_REQUIRE(name_or_path);
  FVP_REQUIRE(comm != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL");
  PetscCall(fvp_case_load(comm, name_or_path, &spec));
  return wrap(library, &spec, problem);
}

FvpoissonStatus fvpoisson_problem_load(Fvpoisson *library, MPI_Comm comm, const char *name_or_path,
                                       FvpoissonProblem **problem) {
  return FVP_API_CALL(library, load(library, comm, name_or_path, problem));
}

static PetscErrorCode parse(Fvpoisson *library, const char *name, const char *text,
                            FvpoissonProblem **problem) {
  FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;

  FVP_API_REQUIRE(name);
  FVP_API_REQUIRE(text);
  PetscCall(fvp_case_parse(name, text, &spec));
  return wrap(library, &spec, problem);
}

FvpoissonStatus fvpoisson_problem_parse(Fvpoisson *library, const char *name, const char *text,
                                        FvpoissonProblem **problem) {
  return FVP_API_CALL(library, parse(library, name, text, problem));
}

/* Regions, boundaries and probes all begin like this. */
typedef struct {
  char *name, *place;
} Heading;

/* Finds the entry of that name in an array of entries of `size` bytes, or adds one of zeros. */
static PetscErrorCode find_entry(FvpoissonProblem *problem, const char *name, size_t size,
                                 PetscInt *count, void *array_address, PetscInt *index) {
  FVP_SCOPED char *copy = NULL, *place = NULL;
  char *array;

  FVP_REQUIRE(name && *name, "a name is NULL or empty");
  memcpy(&array, array_address, sizeof array);
  for (*index = 0; *index < *count; ++*index) {
    Heading heading;
    memcpy(&heading, array + *index * size, sizeof heading);
    if (!strcmp(heading.name, name)) return 0;
  }
  PetscCall(fvp_text_format(&copy, "%s", name));
  PetscCall(fvp_text_format(&place, "%s", origin));
  PetscCall(fvp_memory_resize(*count + 1, size, array_address));
  memcpy(&array, array_address, sizeof array);
  memset(array + *index * size, 0, size);
  memcpy(array + *index * size, &(Heading){FVP_TAKE(&copy), FVP_TAKE(&place)}, sizeof(Heading));
  ++*count;
  fvp_api_note_change(problem, PETSC_TRUE);
  return 0;
}

static PetscErrorCode find_region(FvpoissonProblem *problem, const char *name,
                                  FvpCaseRegion **region) {
  FvpCase *spec = problem->spec;
  PetscInt i;

  PetscCall(find_entry(problem, name, sizeof **region, &spec->n_regions, &spec->regions, &i));
  *region = &spec->regions[i];
  return 0;
}

/* A new boundary is insulated. */
static PetscErrorCode find_boundary(FvpoissonProblem *problem, const char *name,
                                    FvpCaseBoundary **boundary) {
  OWNED_FUNCTION *zero = NULL;
  FvpCase *spec = problem->spec;
  PetscInt i;

  PetscCall(fvp_function_create_constant("flux", 0, &zero));
  PetscCall(
      find_entry(problem, name, sizeof **boundary, &spec->n_boundaries, &spec->boundaries, &i));
  *boundary = &spec->boundaries[i];
  if (!(*boundary)->datum) (*boundary)->datum = FVP_TAKE(&zero);
  return 0;
}

static PetscErrorCode define(FvpoissonProblem *problem, PetscBool is_region, const char *name,
                             FvpoissonFunction given) {
  OWNED_FUNCTION *where = NULL;
  FvpCaseRegion *region = NULL;
  FvpCaseBoundary *boundary = NULL;

  PetscCall(convert(problem, "where", name, given, &where));
  PetscCall(fvp_function_restrict(where, FVP_ON_X));
  PetscCall(is_region ? find_region(problem, name, &region)
                      : find_boundary(problem, name, &boundary));
  replace(problem, is_region ? &region->where : &boundary->where, &where);
  fvp_api_note_change(problem, PETSC_TRUE);
  return 0;
}

FvpoissonStatus fvpoisson_problem_define_region(FvpoissonProblem *problem, const char *name,
                                                FvpoissonFunction where) {
  return FVP_API_METHOD(problem, define(problem, PETSC_TRUE, name, where));
}

FvpoissonStatus fvpoisson_problem_define_boundary(FvpoissonProblem *problem, const char *name,
                                                  FvpoissonFunction where) {
  return FVP_API_METHOD(problem, define(problem, PETSC_FALSE, name, where));
}

static PetscErrorCode set_conductivity(FvpoissonProblem *problem, const char *name, int size,
                                       const FvpoissonFunction *k) {
  FVP_OWNED(fvp_conductivity_clear) FvpConductivity made = {.size = size};
  FvpCaseRegion *region = NULL;

  FVP_API_REQUIRE(k);
  FVP_REQUIRE(1 <= size && size <= 3, "the size of a conductivity is 1, 2 or 3, not %d", size);
  for (int i = 0; i < size * size; i++)
    PetscCall(convert(problem, "conductivity", name, k[i], &made.entries[i]));
  if (name) PetscCall(find_region(problem, name, &region));
  FvpConductivity *slot = name ? &region->conductivity : &problem->spec->conductivity;
  const FvpConductivity old = *slot;
  *slot = made;
  made = old;
  if (!name) problem->spec->conductivity_omitted = PETSC_FALSE;
  fvp_api_note_change(problem, PETSC_TRUE);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_conductivity(FvpoissonProblem *problem, const char *region,
                                                   int size, const FvpoissonFunction *k) {
  return FVP_API_METHOD(problem, set_conductivity(problem, region, size, k));
}

/* Whether one function can replace the other in a problem that stays bound. */
static PetscBool alike(const FvpFunction *old, const FvpFunction *made) {
  return !((fvp_function_depends(old) | fvp_function_depends(made)) & ~FVP_ON_X);
}

/* Wide stencils stop where two sources differ, so they depend on which sources are the same. */
static PetscBool moves_seams(const FvpCase *spec, const FvpFunction *old, const FvpFunction *made) {
  if (!old) return PETSC_TRUE;
  for (PetscInt r = -1; r < spec->n_regions; r++) {
    const FvpFunction *other = r < 0 ? spec->source : spec->regions[r].source;
    if (other && other != old && fvp_function_same(other, old) != fvp_function_same(other, made))
      return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

static PetscErrorCode set_source(FvpoissonProblem *problem, const char *name,
                                 FvpoissonFunction given) {
  OWNED_FUNCTION *source = NULL;
  FvpCaseRegion *region = NULL;

  PetscCall(convert(problem, "source", name, given, &source));
  if (name) PetscCall(find_region(problem, name, &region));
  FvpFunction **slot = name ? &region->source : &problem->spec->source;
  fvp_api_note_change(problem, moves_seams(problem->spec, *slot, source) || !alike(*slot, source));
  replace(problem, slot, &source);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_source(FvpoissonProblem *problem, const char *region,
                                             FvpoissonFunction source) {
  return FVP_API_METHOD(problem, set_source(problem, region, source));
}

static PetscErrorCode set_capacity(FvpoissonProblem *problem, const char *name,
                                   FvpoissonFunction given) {
  OWNED_FUNCTION *capacity = NULL;
  FvpCaseRegion *region = NULL;

  PetscCall(convert(problem, "capacity", name, given, &capacity));
  if (name) PetscCall(find_region(problem, name, &region));
  replace(problem, name ? &region->capacity : &problem->spec->capacity, &capacity);
  fvp_api_note_change(problem, PETSC_TRUE);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_capacity(FvpoissonProblem *problem, const char *region,
                                               FvpoissonFunction capacity) {
  return FVP_API_METHOD(problem, set_capacity(problem, region, capacity));
}

/* `given_h` is NULL unless the condition is convective. */
static PetscErrorCode set_condition(FvpoissonProblem *problem, const char *name,
                                    FvpConditionKind kind, FvpoissonFunction given,
                                    const FvpoissonFunction *given_h) {
  static const char *const words[] = {
      [FVP_FLUX] = "flux", [FVP_VALUE] = "value", [FVP_CONVECTIVE] = "ambient"};
  OWNED_FUNCTION *datum = NULL, *h = NULL;
  FvpCaseBoundary *boundary;

  PetscCall(convert(problem, words[kind], name, given, &datum));
  if (given_h) PetscCall(convert(problem, "h", name, *given_h, &h));
  PetscCall(find_boundary(problem, name, &boundary));
  fvp_api_note_change(problem, kind != boundary->kind || !fvp_function_same(h, boundary->h) ||
                                   boundary->power || boundary->emissivity ||
                                   !alike(boundary->datum, datum));
  fvp_case_clear_condition(boundary);
  boundary->kind = kind;
  replace(problem, &boundary->datum, &datum);
  replace(problem, &boundary->h, &h);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_value(FvpoissonProblem *problem, const char *boundary,
                                            FvpoissonFunction value) {
  return FVP_API_METHOD(problem, set_condition(problem, boundary, FVP_VALUE, value, NULL));
}

FvpoissonStatus fvpoisson_problem_set_flux(FvpoissonProblem *problem, const char *boundary,
                                           FvpoissonFunction flux) {
  return FVP_API_METHOD(problem, set_condition(problem, boundary, FVP_FLUX, flux, NULL));
}

FvpoissonStatus fvpoisson_problem_set_convection(FvpoissonProblem *problem, const char *boundary,
                                                 FvpoissonFunction h, FvpoissonFunction ambient) {
  return FVP_API_METHOD(problem, set_condition(problem, boundary, FVP_CONVECTIVE, ambient, &h));
}

static PetscErrorCode set_exact(FvpoissonProblem *problem, FvpoissonFunction given) {
  OWNED_FUNCTION *exact = NULL;

  PetscCall(convert(problem, "exact", NULL, given, &exact));
  replace(problem, &problem->spec->exact, &exact);
  for (int i = 0; i < 3; i++) fvp_function_destroy(&problem->spec->exact_gradient[i]);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_exact(FvpoissonProblem *problem, FvpoissonFunction exact) {
  return FVP_API_METHOD(problem, set_exact(problem, exact));
}

static PetscErrorCode set_probe(FvpoissonProblem *problem, const char *name, const double *point) {
  FvpCase *spec = problem->spec;
  PetscInt i;

  FVP_REQUIRE(point && isfinite(point[0] + point[1] + point[2]), "a probe needs a finite point");
  PetscCall(find_entry(problem, name, sizeof *spec->probes, &spec->n_probes, &spec->probes, &i));
  spec->probes[i].point = (FvpVector){point[0], point[1], point[2]};
  spec->probes[i].n_coordinates = 3;
  fvp_api_note_change(problem, PETSC_TRUE);
  return 0;
}

FvpoissonStatus fvpoisson_problem_set_probe(FvpoissonProblem *problem, const char *name,
                                            const double point[3]) {
  return FVP_API_METHOD(problem, set_probe(problem, name, point));
}
