/* The named entries of a case file: regions, boundaries, interfaces, points and probes. */
#include <string.h>

#include "base/text.h"
#include "problem/case/sections.h"

#define REQUIRE(reader, ...) FVP_REQUIRE_AT((reader)->document, __VA_ARGS__)

static PetscErrorCode read_name(const FvpCaseReader *reader, FvpField entry, char **name,
                                char **place) {
  PetscCall(fvp_text_format(name, "%s", entry.key));
  return fvp_case_read_place(reader, entry, place);
}

static PetscErrorCode read_region(const FvpCaseReader *reader, FvpField entry, void *slot) {
  enum { WHERE, CONDUCTIVITY, SOURCE, POWER, CAPACITY, VALUE, CONDUCTOR, N_KEYS };
  static const char *const keys[N_KEYS] = {"where",    "conductivity", "source",   "power",
                                           "capacity", "value",        "conductor"};
  FvpCaseRegion *region = slot;
  FvpField fields[N_KEYS];

  PetscCall(read_name(reader, entry, &region->name, &region->place));
  REQUIRE(reader, entry, entry.value->type == YAML_MAPPING_NODE,
          "region \"%s\" needs its properties, such as {conductivity: 50, source: 1e6}, on this "
          "line or indented below it",
          entry.key);
  PetscCall(fvp_document_fields(reader->document, entry, N_KEYS, keys, fields));
  PetscCall(fvp_case_read_function(reader, fields[WHERE], &region->where));
  PetscCall(fvp_case_read_conductivity(reader, fields[CONDUCTIVITY], &region->conductivity));
  PetscCall(fvp_case_read_function(reader, fields[SOURCE], &region->source));
  PetscCall(fvp_case_read_function(reader, fields[POWER], &region->power));
  PetscCall(fvp_case_read_function(reader, fields[CAPACITY], &region->capacity));
  if (!fields[VALUE].key && !fields[CONDUCTOR].key) return 0;
  const FvpField hold = fields[fields[VALUE].key ? VALUE : CONDUCTOR];
  for (int k = SOURCE; k < N_KEYS; k++)
    REQUIRE(reader, entry, !fields[k].key || fields[k].key == hold.key,
            "region \"%s\" is held by %s, and so takes no %s%s", entry.key, hold.key, keys[k],
            k <= POWER && !fields[VALUE].key ? "; conductor gives its net inflow" : "");
  region->hold.kind = fields[VALUE].key ? FVP_VALUE : FVP_CONDUCTOR;
  PetscCall(read_name(reader, entry, &region->hold.name, &region->hold.place));
  return fvp_case_read_function(reader, hold, &region->hold.datum);
}

enum {
  WHERE,
  VALUE,
  CONDUCTOR,
  FLUX,
  POWER,
  H,
  AMBIENT,
  EMISSIVITY,
  SURROUNDINGS,
  N_CONDITION_KEYS
};

/* `where` alone is enough to give a side of an interface its name. */
static PetscBool is_side(const FvpCase *spec, const char *name) {
  for (PetscInt i = 0; i < spec->n_interfaces; i++) {
    char *const *sides = spec->interfaces[i].sides;
    if (sides[0] && (!strcmp(sides[0], name) || !strcmp(sides[1], name))) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

static PetscErrorCode check_condition(const FvpCaseReader *reader, FvpField entry,
                                      const FvpField *fields) {
  PetscBool open = PETSC_FALSE;

  for (int k = FLUX; k < N_CONDITION_KEYS; k++) open = open || fields[k].key;
  const int n_conditions = !!fields[VALUE].key + !!fields[CONDUCTOR].key + open;
  REQUIRE(reader, entry,
          n_conditions == 1 ||
              (!n_conditions && fields[WHERE].key && is_side(reader->spec, entry.key)),
          "boundary \"%s\" has %s; give value, or conductor, or any of flux, power, h with "
          "ambient, and emissivity",
          entry.key, n_conditions ? "more than one condition" : "no condition");
  const PetscBool radiates_to_ambient = fields[EMISSIVITY].key && !fields[SURROUNDINGS].key;
  REQUIRE(reader, entry,
          fields[H].key ? !!fields[AMBIENT].key : !fields[AMBIENT].key || radiates_to_ambient,
          "boundary \"%s\" is convective, and needs both h and ambient", entry.key);
  REQUIRE(reader, entry, !radiates_to_ambient || fields[AMBIENT].key,
          "boundary \"%s\" radiates, and needs the temperature of its surroundings", entry.key);
  REQUIRE(reader, entry, !fields[SURROUNDINGS].key || fields[EMISSIVITY].key,
          "boundary \"%s\" has surroundings, and needs an emissivity to radiate to them",
          entry.key);
  REQUIRE(reader, entry, !fields[WHERE].key || strcasecmp(entry.key, "default") != 0,
          "default takes no where; give this boundary another name");
  return 0;
}

static PetscErrorCode read_condition(const FvpCaseReader *reader, FvpField entry,
                                     FvpCaseBoundary *boundary) {
  static const char *const keys[N_CONDITION_KEYS] = {
      "where", "value", "conductor", "flux", "power", "h", "ambient", "emissivity", "surroundings"};
  static const int datum_keys[] = {[FVP_FLUX] = FLUX,
                                   [FVP_VALUE] = VALUE,
                                   [FVP_CONVECTIVE] = AMBIENT,
                                   [FVP_CONDUCTOR] = CONDUCTOR};
  FvpField fields[N_CONDITION_KEYS];

  PetscCall(fvp_document_fields(reader->document, entry, N_CONDITION_KEYS, keys, fields));
  PetscCall(check_condition(reader, entry, fields));
  boundary->kind = fields[H].key           ? FVP_CONVECTIVE
                   : fields[VALUE].key     ? FVP_VALUE
                   : fields[CONDUCTOR].key ? FVP_CONDUCTOR
                                           : FVP_FLUX;
  PetscCall(fvp_case_read_function(reader, fields[WHERE], &boundary->where));
  PetscCall(fvp_case_read_function(reader, fields[datum_keys[boundary->kind]], &boundary->datum));
  PetscCall(fvp_case_read_function(reader, fields[H], &boundary->h));
  if (boundary->h) PetscCall(fvp_case_read_function(reader, fields[FLUX], &boundary->flux));
  PetscCall(fvp_case_read_function(reader, fields[POWER], &boundary->power));
  if (!fields[EMISSIVITY].key) return 0;
  PetscCall(fvp_case_read_function(reader, fields[EMISSIVITY], &boundary->emissivity));
  return fvp_case_read_function(reader, fields[fields[SURROUNDINGS].key ? SURROUNDINGS : AMBIENT],
                                &boundary->surroundings);
}

static PetscErrorCode read_boundary(const FvpCaseReader *reader, FvpField entry, void *slot) {
  const yaml_node_t *node = entry.value;
  FvpCaseBoundary *boundary = slot;

  PetscCall(read_name(reader, entry, &boundary->name, &boundary->place));
  REQUIRE(reader, entry,
          node->type == YAML_MAPPING_NODE ||
              (node->type == YAML_SCALAR_NODE &&
               !strcasecmp((const char *)node->data.scalar.value, "insulated")),
          "boundary \"%s\" needs a condition, on this line or indented below it: "
          "{value: 350}, {flux: 1e4}, {h: 25, ambient: 293} or insulated",
          entry.key);
  PetscCall(fvp_function_create_constant(boundary->place, 0, &boundary->datum));
  return node->type == YAML_MAPPING_NODE ? read_condition(reader, entry, boundary) : 0;
}

static PetscErrorCode read_sides(const FvpCaseReader *reader, FvpField list, char *sides[2]) {
  FVP_SCOPED FvpField *items = NULL;
  PetscInt n_items;

  PetscCall(fvp_document_list(reader->document, list, "a list of two names", &n_items, &items));
  REQUIRE(reader, list, n_items == 2,
          "%s must be a list of two names, but its length is %" PetscInt_FMT, list.key, n_items);
  for (int i = 0; i < 2; i++) {
    const char *text;
    PetscCall(fvp_document_text(reader->document, items[i], &text));
    PetscCall(fvp_text_format(&sides[i], "%s", text));
  }
  REQUIRE(reader, list, strcmp(sides[0], sides[1]) != 0 || !strcmp(list.key, "between"),
          "%s names \"%s\" twice; name both sides", list.key, sides[0]);
  return 0;
}

static PetscErrorCode read_interface(const FvpCaseReader *reader, FvpField entry, void *slot) {
  enum { BETWEEN, PERIODIC, RESISTANCE, SURFACE_FLUX, SURFACE_POWER, JUMP, N_KEYS };
  static const char *const keys[N_KEYS] = {"between", "periodic", "resistance",
                                           "flux",    "power",    "jump"};
  FvpCaseInterface *interface = slot;
  FvpField fields[N_KEYS];

  PetscCall(read_name(reader, entry, &interface->name, &interface->place));
  PetscCall(fvp_document_fields(reader->document, entry, N_KEYS, keys, fields));
  REQUIRE(reader, entry, !fields[BETWEEN].key || !fields[PERIODIC].key,
          "interface \"%s\" has both between and periodic; give one", entry.key);
  REQUIRE(reader, entry, !fields[JUMP].key || fields[PERIODIC].key,
          "interface \"%s\" has a jump, which only a periodic pair takes", entry.key);
  interface->kind = fields[BETWEEN].key    ? FVP_INTERFACE_BETWEEN
                    : fields[PERIODIC].key ? FVP_INTERFACE_PERIODIC
                                           : FVP_INTERFACE_GROUP;
  if (interface->kind != FVP_INTERFACE_GROUP)
    PetscCall(
        read_sides(reader, fields[fields[BETWEEN].key ? BETWEEN : PERIODIC], interface->sides));
  PetscCall(fvp_case_read_function(reader, fields[RESISTANCE], &interface->resistance));
  PetscCall(fvp_case_read_function(reader, fields[SURFACE_FLUX], &interface->flux));
  PetscCall(fvp_case_read_function(reader, fields[SURFACE_POWER], &interface->power));
  return fvp_case_read_function(reader, fields[JUMP], &interface->jump);
}

static PetscErrorCode read_position(const FvpCaseReader *reader, const char *noun, FvpField list,
                                    FvpProbe *probe) {
  PetscReal *const targets[3] = {&probe->point.x, &probe->point.y, &probe->point.z};
  FVP_SCOPED char *title = NULL;
  FvpField items[3];

  PetscCall(fvp_text_format(&title, "%s \"%s\"", noun, probe->name));
  list.key = title;
  PetscCall(fvp_document_items(reader->document, list, "a point, [x, y] or [x, y, z]",
                               &probe->n_coordinates, items));
  for (int i = 0; i < 3 && i < probe->n_coordinates; i++) {
    FvpCaseNumber number = {
        .rule.effect = FVP_AFFECTS_OPERATOR, .target = targets[i], .symbol = -1};
    number.of_probe = !strcmp(noun, "probe");
    if (number.of_probe) number.offset = (char *)targets[i] - (char *)reader->spec->probes;
    PetscCall(fvp_case_read_tracked(reader, items[i], number));
  }
  return 0;
}

static PetscErrorCode read_probe(const FvpCaseReader *reader, FvpField entry, void *slot) {
  FvpProbe *probe = slot;

  PetscCall(read_name(reader, entry, &probe->name, &probe->place));
  return read_position(reader, "probe", entry, probe);
}

static PetscErrorCode read_point(const FvpCaseReader *reader, FvpField entry, void *slot) {
  static const char *const keys[] = {"at", "power"};
  FvpCasePoint *point = slot;
  FvpField fields[2] = {{0}};

  PetscCall(read_name(reader, entry, &point->at.name, &point->at.place));
  if (entry.value->type == YAML_MAPPING_NODE)
    PetscCall(fvp_document_fields(reader->document, entry, 2, keys, fields));
  REQUIRE(reader, entry, fields[0].key && fields[1].key,
          "point \"%s\" needs a place and a power, such as {at: [0.2, 0.3], power: 5}", entry.key);
  PetscCall(read_position(reader, "point", fields[0], &point->at));
  return fvp_case_read_function(reader, fields[1], &point->power);
}

typedef PetscErrorCode EntryReader(const FvpCaseReader *reader, FvpField entry, void *slot);

/* Counts an entry before it reads it, so that a half-read one is freed. */
static PetscErrorCode read_entries(const FvpCaseReader *reader, FvpField map, EntryReader *read,
                                   size_t size, PetscInt *count, void *array_address) {
  FVP_SCOPED FvpField *entries = NULL;
  PetscInt n;
  char *array;

  const int most =
      read == read_region || read == read_boundary ? FVP_MOST_GROUP_ENTRIES : FVP_MOST_ENTRIES;
  PetscCall(fvp_document_entries(reader->document, map, most, &n, &entries));
  PetscCall(fvp_memory_zeroed(n, size, array_address));
  memcpy(&array, array_address, sizeof array);
  for (PetscInt i = 0; i < n; i++) PetscCall(read(reader, entries[i], array + size * (*count)++));
  return 0;
}

/* Each `where` may search the whole mesh, and each conductor costs a solve. */
static PetscErrorCode limit_costly(const FvpCaseReader *reader, FvpField map, PetscInt n_costly) {
  REQUIRE(reader, map, n_costly <= FVP_MOST_ENTRIES,
          "%s has more than the limit of %d entries with where or conductor", map.key,
          FVP_MOST_ENTRIES);
  return 0;
}

PetscErrorCode fvp_case_read_regions(const FvpCaseReader *reader, FvpField map) {
  FvpCase *spec = reader->spec;
  PetscInt n_costly = 0;

  PetscCall(read_entries(reader, map, read_region, sizeof(FvpCaseRegion), &spec->n_regions,
                         &spec->regions));
  for (PetscInt r = 0; r < spec->n_regions; r++)
    n_costly += spec->regions[r].where || spec->regions[r].hold.kind == FVP_CONDUCTOR;
  return limit_costly(reader, map, n_costly);
}

PetscErrorCode fvp_case_read_boundaries(const FvpCaseReader *reader, FvpField map) {
  FvpCase *spec = reader->spec;
  PetscInt n_costly = 0;

  PetscCall(read_entries(reader, map, read_boundary, sizeof(FvpCaseBoundary), &spec->n_boundaries,
                         &spec->boundaries));
  for (PetscInt e = 0; e < spec->n_boundaries; e++)
    n_costly += spec->boundaries[e].where || spec->boundaries[e].kind == FVP_CONDUCTOR;
  return limit_costly(reader, map, n_costly);
}

PetscErrorCode fvp_case_read_interfaces(const FvpCaseReader *reader, FvpField map) {
  FvpCase *spec = reader->spec;
  return read_entries(reader, map, read_interface, sizeof(FvpCaseInterface), &spec->n_interfaces,
                      &spec->interfaces);
}

PetscErrorCode fvp_case_read_points(const FvpCaseReader *reader, FvpField map) {
  FvpCase *spec = reader->spec;
  return read_entries(reader, map, read_point, sizeof(FvpCasePoint), &spec->n_points,
                      &spec->points);
}

PetscErrorCode fvp_case_read_probes(const FvpCaseReader *reader, FvpField map) {
  FvpCase *spec = reader->spec;
  return read_entries(reader, map, read_probe, sizeof(FvpProbe), &spec->n_probes, &spec->probes);
}
