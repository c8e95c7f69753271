/* The keys of a case file. */
#include <string.h>

#include "base/text.h"
#include "problem/case/values.h"

static PetscErrorCode read_name(const FvpDocument *document, FvpField entry, char **name,
                                char **place) {
  PetscCall(fvp_text_format(name, "%s", entry.key));
  return fvp_case_read_place(document, entry, place);
}

static PetscErrorCode read_region(const FvpDocument *document, FvpField entry,
                                  FvpCaseRegion *region) {
  enum { WHERE, CONDUCTIVITY, SOURCE, N_KEYS };
  static const char *const keys[N_KEYS] = {"where", "conductivity", "source"};
  FvpField fields[N_KEYS];

  PetscCall(read_name(document, entry, &region->name, &region->place));
  FVP_REQUIRE_AT(document, entry, entry.value->type == YAML_MAPPING_NODE,
                 "region \"%s\" needs its properties, such as {conductivity: 50, source: 1e6}, on "
                 "this line or indented below it",
                 entry.key);
  PetscCall(fvp_document_fields(document, entry, N_KEYS, keys, fields));
  PetscCall(fvp_case_read_function(document, fields[WHERE], &region->where));
  PetscCall(fvp_case_read_conductivity(document, fields[CONDUCTIVITY], &region->conductivity));
  return fvp_case_read_function(document, fields[SOURCE], &region->source);
}

static PetscErrorCode read_condition(const FvpDocument *document, FvpField entry,
                                     FvpCaseBoundary *boundary) {
  enum { WHERE, VALUE, FLUX, H, AMBIENT, N_KEYS };
  static const char *const keys[N_KEYS] = {"where", "value", "flux", "h", "ambient"};
  FvpField fields[N_KEYS];

  PetscCall(fvp_document_fields(document, entry, N_KEYS, keys, fields));
  const int n_conditions =
      !!fields[VALUE].key + !!fields[FLUX].key + (fields[H].key || fields[AMBIENT].key);
  FVP_REQUIRE_AT(document, entry, n_conditions == 1,
                 "boundary \"%s\" has %s; give one of value, flux, or h with ambient", entry.key,
                 n_conditions ? "more than one condition" : "no condition");
  FVP_REQUIRE_AT(document, entry, !fields[H].key == !fields[AMBIENT].key,
                 "boundary \"%s\" is convective, and needs both h and ambient", entry.key);
  FVP_REQUIRE_AT(document, entry, !fields[WHERE].key || strcasecmp(entry.key, "default") != 0,
                 "default takes no where; give this boundary another name");
  boundary->kind = fields[H].key ? FVP_CONVECTIVE : fields[VALUE].key ? FVP_VALUE : FVP_FLUX;
  PetscCall(fvp_case_read_function(document, fields[WHERE], &boundary->where));
  PetscCall(fvp_case_read_function(document, fields[VALUE], &boundary->datum));
  PetscCall(fvp_case_read_function(document, fields[FLUX], &boundary->datum));
  PetscCall(fvp_case_read_function(document, fields[AMBIENT], &boundary->datum));
  return fvp_case_read_function(document, fields[H], &boundary->h);
}

static PetscErrorCode read_boundary(const FvpDocument *document, FvpField entry,
                                    FvpCaseBoundary *boundary) {
  const yaml_node_t *node = entry.value;

  PetscCall(read_name(document, entry, &boundary->name, &boundary->place));
  if (node->type == YAML_MAPPING_NODE) return read_condition(document, entry, boundary);
  FVP_REQUIRE_AT(document, entry,
                 node->type == YAML_SCALAR_NODE &&
                     !strcasecmp((const char *)node->data.scalar.value, "insulated"),
                 "boundary \"%s\" needs a condition, on this line or indented below it: "
                 "{value: 350}, {flux: 1e4}, {h: 25, ambient: 293} or insulated",
                 entry.key);
  boundary->kind = FVP_FLUX;
  return fvp_function_create_constant(boundary->place, 0, &boundary->datum);
}

static PetscErrorCode read_probe(const FvpDocument *document, FvpField entry, FvpProbe *probe) {
  FVP_SCOPED char *title = NULL;
  FvpField items[3];
  PetscReal x[3] = {0};

  PetscCall(read_name(document, entry, &probe->name, &probe->place));
  PetscCall(fvp_text_format(&title, "probe \"%s\"", entry.key));
  entry.key = title;
  PetscCall(fvp_document_items(document, entry, "a point, [x, y] or [x, y, z]",
                               &probe->n_coordinates, items));
  for (PetscInt i = 0; i < probe->n_coordinates; i++)
    PetscCall(fvp_case_read_number(document, items[i], &x[i]));
  probe->point = (FvpVector){x[0], x[1], x[2]};
  return 0;
}

/* These three count an entry before they read it, so that a half-read one is freed. */
static PetscErrorCode read_regions(const FvpDocument *document, FvpField map, FvpCase *spec) {
  FVP_SCOPED FvpField *entries = NULL;
  PetscInt n;

  PetscCall(fvp_document_entries(document, map, &n, &entries));
  FVP_CALLOC(n, &spec->regions);
  for (PetscInt i = 0; i < n; i++)
    PetscCall(read_region(document, entries[i], &spec->regions[spec->n_regions++]));
  return 0;
}

static PetscErrorCode read_boundaries(const FvpDocument *document, FvpField map, FvpCase *spec) {
  FVP_SCOPED FvpField *entries = NULL;
  PetscInt n;

  PetscCall(fvp_document_entries(document, map, &n, &entries));
  FVP_CALLOC(n, &spec->boundaries);
  for (PetscInt i = 0; i < n; i++)
    PetscCall(read_boundary(document, entries[i], &spec->boundaries[spec->n_boundaries++]));
  return 0;
}

static PetscErrorCode read_probes(const FvpDocument *document, FvpField map, FvpCase *spec) {
  FVP_SCOPED FvpField *entries = NULL;
  PetscInt n;

  PetscCall(fvp_document_entries(document, map, &n, &entries));
  FVP_CALLOC(n, &spec->probes);
  for (PetscInt i = 0; i < n; i++)
    PetscCall(read_probe(document, entries[i], &spec->probes[spec->n_probes++]));
  return 0;
}

static PetscErrorCode read_exact(const FvpDocument *document, FvpField exact, FvpField gradient,
                                 FvpCase *spec) {
  FvpField items[3];
  PetscInt n_items;

  PetscCall(fvp_case_read_function(document, exact, &spec->exact));
  if (!gradient.key) return 0;
  FVP_REQUIRE_AT(document, gradient, exact.key, "exact_gradient needs exact too");
  PetscCall(
      fvp_document_items(document, gradient, "a list of 2 or 3 expressions", &n_items, items));
  for (PetscInt i = 0; i < n_items; i++)
    PetscCall(fvp_case_read_function(document, items[i], &spec->exact_gradient[i]));
  return 0;
}

static PetscErrorCode read_case(const FvpDocument *document, FvpField root, FvpCase *spec) {
  enum { MESH, N, DIM, SEED, SCALE, CONDUCTIVITY, SOURCE, REGIONS, BOUNDARIES, PROBES };
  enum { EXACT = PROBES + 1, EXACT_GRADIENT, GRAD, FLUX, LS_WEIGHTS, N_KEYS };
  static const char *const keys[N_KEYS] = {
      "mesh",   "n",       "dim",        "seed",   "scale", "conductivity",
      "source", "regions", "boundaries", "probes", "exact", "exact_gradient",
      "grad",   "flux",    "ls_weights"};
  FvpField fields[N_KEYS];

  PetscCall(fvp_document_fields(document, root, N_KEYS, keys, fields));
  PetscCall(fvp_case_read_mesh(document, fields[MESH], &spec->mesh));
  PetscCall(fvp_case_read_integer(document, fields[N], 1, INT_MAX, &spec->n));
  PetscCall(fvp_case_read_integer(document, fields[DIM], 2, 3, &spec->dim));
  PetscCall(fvp_case_read_integer(document, fields[SEED], 0, INT_MAX, &spec->seed));
  PetscCall(fvp_case_read_number(document, fields[SCALE], &spec->scale));
  FVP_REQUIRE_AT(document, fields[SCALE], spec->scale > 0, "scale is %.6g, but must be positive",
                 spec->scale);
  spec->conductivity_omitted = !fields[CONDUCTIVITY].key;
  PetscCall(fvp_case_read_conductivity(document, fields[CONDUCTIVITY], &spec->conductivity));
  PetscCall(fvp_case_read_function(document, fields[SOURCE], &spec->source));
  PetscCall(read_regions(document, fields[REGIONS], spec));
  PetscCall(read_boundaries(document, fields[BOUNDARIES], spec));
  PetscCall(read_probes(document, fields[PROBES], spec));
  PetscCall(read_exact(document, fields[EXACT], fields[EXACT_GRADIENT], spec));
  PetscCall(fvp_case_read_word(document, fields[GRAD], &spec->grad));
  PetscCall(fvp_case_read_word(document, fields[FLUX], &spec->flux));
  return fvp_case_read_word(document, fields[LS_WEIGHTS], &spec->ls_weights);
}

PetscErrorCode fvp_case_parse(const char *path, const char *text, FvpCase **spec) {
  FVP_OWNED(fvp_document_clear) FvpDocument document = {0};
  FVP_OWNED(fvp_case_destroy) FvpCase *made = NULL;
  const char *slash = strrchr(path, '/');
  FvpField root;

  PetscCall(fvp_document_load(path, text, &document, &root));
  PetscCall(fvp_case_create(slash ? slash + 1 : path, &made));
  char *extension = strrchr(made->name, '.');
  if (extension && extension != made->name) *extension = '\0';
  PetscCall(fvp_text_format(&made->text, "%s", text));
  PetscCall(read_case(&document, root, made));
  *spec = FVP_TAKE(&made);
  return 0;
}
