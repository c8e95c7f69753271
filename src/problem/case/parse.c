/* The keys of a case file. */
#include <string.h>

#include "base/text.h"
#include "problem/case/roles.h"
#include "problem/case/sections.h"

static const PetscReal default_time_tolerance = 1e-4;

/* clang-format off */
enum {
  MESH, N, DIM, SEED, SCALE, MESH_SIZE, AXISYMMETRIC, TEMPERATURE_UNIT,
  PARAMETERS, TABLES, FIELDS,
  CONDUCTIVITY, SOURCE, CAPACITY, REGIONS, BOUNDARIES, INTERFACES, POINTS, PROBES,
  INITIAL, TRANSIENT, EXACT, EXACT_GRADIENT,
  GRAD, FLUX, LS_WEIGHTS, BANDS, ACCURACY, GOALS, MAX_CELLS, N_KEYS
};
static const char *const keys[N_KEYS] = {
  "mesh", "n", "dim", "seed", "scale", "mesh_size", "axisymmetric", "temperature_unit",
  "parameters", "tables", "fields",
  "conductivity", "source", "capacity", "regions", "boundaries", "interfaces", "points", "probes",
  "initial", "transient", "exact", "exact_gradient",
  "grad", "flux", "ls_weights", "bands", "accuracy", "goals", "max_cells"
};
/* clang-format on */

static FvpNumberRule whole(FvpEffect effect, PetscInt least, PetscInt most) {
  return (FvpNumberRule){FVP_WHOLE, effect, least, most};
}

static PetscErrorCode read_geometry(const FvpCaseReader *reader, const FvpField *fields) {
  static const char *const axes[] = {[FVP_PLANE] = "false", "x", "y", NULL};
  const FvpEffect effect = FVP_AFFECTS_MESH;
  const FvpNumberRule positive = {FVP_POSITIVE, .effect = effect};
  FvpCase *spec = reader->spec;
  int symmetry = FVP_PLANE;

  PetscCall(fvp_case_read_mesh(reader, fields[MESH], &spec->mesh));
  PetscCall(fvp_case_read_number(reader, fields[N], whole(effect, 1, INT_MAX), &spec->n));
  PetscCall(fvp_case_read_number(reader, fields[DIM], whole(effect, 2, 3), &spec->dim));
  PetscCall(fvp_case_read_number(reader, fields[SEED], whole(effect, 0, INT_MAX), &spec->seed));
  PetscCall(fvp_case_read_number(reader, fields[SCALE], positive, &spec->scale));
  PetscCall(fvp_case_read_number(reader, fields[MESH_SIZE], positive, &spec->mesh_size));
  PetscCall(fvp_case_read_choice(reader, fields[AXISYMMETRIC], axes,
                                 "the axis that the mesh is turned about, x or y", &symmetry));
  spec->symmetry = symmetry;
  return symmetry ? fvp_case_read_place(reader, fields[AXISYMMETRIC], &spec->symmetry_place) : 0;
}

static PetscErrorCode read_physics(const FvpCaseReader *reader, const FvpField *fields) {
  static const char *const units[] = {"c", "\u00b0c", "celsius", "degc", "k", "kelvin", NULL};
  enum { FIRST_KELVIN = 4 };
  FvpCase *spec = reader->spec;
  int unit = -1;

  PetscCall(fvp_case_read_choice(reader, fields[TEMPERATURE_UNIT], units, "C or K", &unit));
  if (unit >= 0) spec->temperature_unit = unit < FIRST_KELVIN ? FVP_CELSIUS : FVP_KELVIN;
  spec->conductivity_omitted = !fields[CONDUCTIVITY].key;
  PetscCall(fvp_case_read_conductivity(reader, fields[CONDUCTIVITY], &spec->conductivity));
  PetscCall(fvp_case_read_function(reader, fields[SOURCE], &spec->source));
  PetscCall(fvp_case_read_function(reader, fields[CAPACITY], &spec->capacity));
  PetscCall(fvp_case_read_regions(reader, fields[REGIONS]));
  PetscCall(fvp_case_read_interfaces(reader, fields[INTERFACES]));
  PetscCall(fvp_case_read_boundaries(reader, fields[BOUNDARIES]));
  PetscCall(fvp_case_read_points(reader, fields[POINTS]));
  return fvp_case_read_probes(reader, fields[PROBES]);
}

/* No expression has a point before a letter that does not start an exponent; files' names do. */
static PetscBool names_file(const char *text) {
  const char *dot = strrchr(text, '.');
  return dot && dot > text && dot[1] && strchr("hHxXvVcCmMtT", dot[1]);
}

static PetscErrorCode read_initial(const FvpCaseReader *reader, FvpField field) {
  FvpCaseInitial *initial = &reader->spec->initial;
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(reader->document, field, &text));
  PetscCall(fvp_case_read_place(reader, field, &initial->place));
  initial->steady = !strcasecmp(text, "steady");
  if (initial->steady) return 0;
  return names_file(text) ? fvp_case_read_path(reader, field, &initial->path)
                          : fvp_case_read_function(reader, field, &initial->function);
}

static PetscErrorCode read_saves(const FvpCaseReader *reader, FvpField field) {
  static const FvpNumberRule any = {.effect = FVP_AFFECTS_DATA};
  FvpCaseTransient *transient = &reader->spec->transient;
  FVP_SCOPED FvpField *items = NULL;

  if (!field.key || field.value->type == YAML_SCALAR_NODE)
    return fvp_case_read_number(reader, field, whole(FVP_AFFECTS_DATA, 1, FVP_MOST_FRAMES),
                                &transient->n_frames);
  PetscCall(fvp_document_list(reader->document, field, "a list of times, or a number of frames",
                              &transient->n_listed, &items));
  FVP_CALLOC(transient->n_listed, &transient->listed);
  for (PetscInt i = 0; i < transient->n_listed; i++)
    PetscCall(fvp_case_read_number(reader, items[i], any, &transient->listed[i]));
  return 0;
}

static PetscErrorCode read_transient(const FvpCaseReader *reader, FvpField map) {
  enum { END, STEP, TOLERANCE, SAVE, N_TIME_KEYS };
  static const char *const time_keys[N_TIME_KEYS] = {"end", "step", "tolerance", "save"};
  static const FvpNumberRule positive = {FVP_POSITIVE, .effect = FVP_AFFECTS_DATA};
  static const FvpNumberRule fraction = {FVP_FRACTION, .effect = FVP_AFFECTS_DATA};
  FvpCaseTransient *transient = &reader->spec->transient;
  FvpField fields[N_TIME_KEYS] = {{0}};

  transient->tolerance = default_time_tolerance;
  if (!map.key) return 0;
  if (map.value->type == YAML_MAPPING_NODE)
    PetscCall(fvp_document_fields(reader->document, map, N_TIME_KEYS, time_keys, fields));
  FVP_REQUIRE_AT(reader->document, map, fields[END].key,
                 "transient needs the time to end at, such as {end: 600}");
  transient->given = PETSC_TRUE;
  PetscCall(fvp_case_read_place(reader, map, &transient->place));
  PetscCall(fvp_case_read_number(reader, fields[END], positive, &transient->end));
  PetscCall(fvp_case_read_number(reader, fields[STEP], positive, &transient->step));
  PetscCall(fvp_case_read_number(reader, fields[TOLERANCE], fraction, &transient->tolerance));
  PetscCall(read_saves(reader, fields[SAVE]));
  if (reader->spec->initial.place) return 0;
  return fvp_notes_add(&reader->spec->notes, FVP_WARNING,
                       "%s: the case has no initial, so phi starts at 0", transient->place);
}

static PetscErrorCode read_exact(const FvpCaseReader *reader, FvpField exact, FvpField gradient) {
  FvpField items[3];
  PetscInt n_items;

  PetscCall(fvp_case_read_function(reader, exact, &reader->spec->exact));
  if (!gradient.key) return 0;
  FVP_REQUIRE_AT(reader->document, gradient, exact.key, "exact_gradient needs exact too");
  PetscCall(fvp_document_items(reader->document, gradient, "a list of 2 or 3 expressions", &n_items,
                               items));
  for (PetscInt i = 0; i < n_items; i++)
    PetscCall(fvp_case_read_function(reader, items[i], &reader->spec->exact_gradient[i]));
  return 0;
}

static PetscErrorCode read_goals(const FvpCaseReader *reader, FvpField field) {
  FvpCase *spec = reader->spec;
  FVP_SCOPED FvpField *items = NULL;
  PetscInt n = 1;

  if (!field.key) return 0;
  if (field.value->type != YAML_SCALAR_NODE)
    PetscCall(fvp_document_list(reader->document, field, "a list of names", &n, &items));
  FVP_CALLOC(n, &spec->goals);
  for (PetscInt i = 0; i < n; i++) {
    FvpCaseWord *goal = &spec->goals[spec->n_goals++];
    const char *text;
    PetscCall(fvp_document_text(reader->document, items ? items[i] : field, &text));
    PetscCall(fvp_text_format(&goal->text, "%s", text));
    PetscCall(fvp_case_read_place(reader, field, &goal->place));
  }
  return 0;
}

static PetscErrorCode read_method(const FvpCaseReader *reader, const FvpField *fields) {
  static const char *const truths[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
  static const FvpNumberRule fraction = {FVP_FRACTION, .effect = FVP_AFFECTS_DATA};
  FvpCase *spec = reader->spec;
  int bands = 0;

  PetscCall(fvp_case_read_word(reader, fields[GRAD], &spec->grad));
  PetscCall(fvp_case_read_word(reader, fields[FLUX], &spec->flux));
  PetscCall(fvp_case_read_word(reader, fields[LS_WEIGHTS], &spec->ls_weights));
  PetscCall(fvp_case_read_choice(reader, fields[BANDS], truths, "true or false", &bands));
  spec->bands = bands % 2;
  PetscCall(fvp_case_read_number(reader, fields[ACCURACY], fraction, &spec->accuracy));
  PetscCall(fvp_case_read_number(reader, fields[MAX_CELLS], whole(FVP_AFFECTS_DATA, 1, INT_MAX),
                                 &spec->max_cells));
  return read_goals(reader, fields[GOALS]);
}

static PetscErrorCode read_case(const FvpCaseReader *reader, FvpField root) {
  FvpField fields[N_KEYS];

  PetscCall(fvp_document_fields(reader->document, root, N_KEYS, keys, fields));
  PetscCall(fvp_case_read_symbols(reader, fields[PARAMETERS], fields[TABLES], fields[FIELDS]));
  PetscCall(read_geometry(reader, fields));
  PetscCall(read_physics(reader, fields));
  PetscCall(read_initial(reader, fields[INITIAL]));
  PetscCall(read_transient(reader, fields[TRANSIENT]));
  PetscCall(read_exact(reader, fields[EXACT], fields[EXACT_GRADIENT]));
  PetscCall(read_method(reader, fields));
  PetscCall(fvp_numbers_settle(reader->spec));
  return fvp_roles_check(reader->spec);
}

PetscErrorCode fvp_case_parse_together(MPI_Comm comm, const char *path, const char *text,
                                       FvpCase **spec) {
  FVP_OWNED(fvp_document_clear) FvpDocument document = {0};
  FVP_OWNED(fvp_case_destroy) FvpCase *made = NULL;
  const char *slash = strrchr(path, '/');
  FvpField root;

  PetscCall(fvp_document_load(path, text, &document, &root));
  PetscCall(fvp_case_create(slash ? slash + 1 : path, &made));
  char *extension = strrchr(made->name, '.');
  if (extension && extension != made->name) *extension = '\0';
  PetscCall(fvp_text_format(&made->text, "%s", text));
  PetscCall(read_case(&(FvpCaseReader){comm, &document, made}, root));
  *spec = FVP_TAKE(&made);
  return 0;
}

PetscErrorCode fvp_case_parse(const char *path, const char *text, FvpCase **spec) {
  return fvp_case_parse_together(PETSC_COMM_SELF, path, text, spec);
}
