/* *NSET, *ELSET, *SURFACE and *SOLID SECTION. Members are kept as ranges of keys, since a set may
 * come before them. */
#include "base/text.h"
#include "io/read/abaqus/model.h"
#include "io/read/names.h"

/* Sets that list one another can double with each line. */
enum { MOST_RANGES_A_BYTE = 16 };

static PetscErrorCode key_of_set(const FvpAbaqusModel *model, FvpAbaqusKind kind, PetscInt scope,
                                 FvpWord name, char **key) {
  FVP_SCOPED char *prefix = NULL;

  PetscCall(fvp_text_format(&prefix, "%d%s%s", (int)kind,
                            scope ? model->instances[scope - 1].key : "", scope ? "." : ""));
  return fvp_abaqus_capitals(prefix, name, key);
}

PetscErrorCode fvp_abaqus_open_set(FvpAbaqusModel *model, FvpAbaqusKind kind, FvpWord name) {
  FVP_SCOPED char *key = NULL;
  const PetscInt scope = kind == FVP_ABAQUS_MATERIAL ? 0 : model->scope;

  if (!name.length) return 0;
  PetscCall(key_of_set(model, kind, scope, name, &key));
  model->card.set = fvp_lookup_find(&model->sets_by_key, key);
  if (model->card.set >= 0) return 0;
  FVP_RESERVE(model->n_sets + 1, &model->capacity.sets, &model->sets);
  model->card.set = model->n_sets++;
  FvpAbaqusSet *set = model->sets + model->card.set;
  *set = (FvpAbaqusSet){.kind = kind, .scope = scope, .key = FVP_TAKE(&key)};
  PetscCall(fvp_names_decode(name, &set->name));
  FVP_SCAN_REQUIRE(model->scanner, set->name[0], "a set needs a name");
  return fvp_lookup_add(&model->sets_by_key, set->key, model->card.set);
}

PetscErrorCode fvp_abaqus_add_range(FvpAbaqusModel *model, FvpAbaqusRange range) {
  if (model->card.set < 0) return 0;
  FvpAbaqusSet *set = model->sets + model->card.set;
  FvpAbaqusRange *last = set->n_ranges ? set->ranges + set->n_ranges - 1 : NULL;

  if (last && last->step == 1 && range.step == 1 && last->face == range.face &&
      last->last + 1 == range.first) {
    last->last = range.last;
    return 0;
  }
  FVP_SCAN_REQUIRE(model->scanner, ++model->n_ranges <= MOST_RANGES_A_BYTE * model->n_bytes,
                   "the sets list one another too often");
  FVP_RESERVE(set->n_ranges + 1, &set->capacity, &set->ranges);
  set->ranges[set->n_ranges++] = range;
  return 0;
}

static PetscErrorCode find_instance(const FvpAbaqusModel *model, FvpWord name, PetscInt *scope) {
  FVP_SCOPED char *key = NULL;

  PetscCall(fvp_abaqus_capitals("", name, &key));
  *scope = 1 + fvp_lookup_find(&model->instances_by_key, key);
  FVP_SCAN_REQUIRE(model->scanner, *scope, "there is no instance \"%s\" before this line", key);
  return 0;
}

static PetscBool is_number(const char *first, const char *end) {
  return first < end && first + strspn(first, "0123456789") >= end;
}

static PetscErrorCode add_set(FvpAbaqusModel *model, FvpWord name, int32_t face) {
  const FvpAbaqusKind kind = model->card.of_nodes ? FVP_ABAQUS_NODES : FVP_ABAQUS_ELEMENTS;
  FVP_SCOPED char *key = NULL;

  PetscCall(key_of_set(model, kind, model->card.scope, name, &key));
  const PetscInt s = fvp_lookup_find(&model->sets_by_key, key);
  FVP_SCAN_REQUIRE(model->scanner, s >= 0, "there is no set of %s \"%.*s\" before this line",
                   model->card.of_nodes ? "nodes" : "elements", (int)PetscMin(name.length, 80),
                   name.text);
  for (size_t r = 0; s != model->card.set && r < model->sets[s].n_ranges; r++) {
    FvpAbaqusRange range = model->sets[s].ranges[r];
    range.face = face;
    PetscCall(fvp_abaqus_add_range(model, range));
  }
  return 0;
}

/* A member is a number or a set's name, and either may follow an instance's name and a dot. */
static PetscErrorCode add_member(FvpAbaqusModel *model, FvpWord field, int32_t face) {
  const char *end = field.text + field.length, *dot = memrchr(field.text, '.', field.length);
  const char *digits = dot ? dot + 1 : field.text;
  PetscInt scope = model->card.scope;
  int64_t number = 0;

  if (!is_number(digits, end)) return add_set(model, field, face);
  if (dot)
    PetscCall(find_instance(model, (FvpWord){field.text, (size_t)(dot - field.text)}, &scope));
  PetscCall(fvp_abaqus_number(model->scanner, (FvpWord){digits, (size_t)(end - digits)},
                              "a set's member", &number));
  const int64_t key = fvp_abaqus_key(scope, number);
  return fvp_abaqus_add_range(model, (FvpAbaqusRange){key, key, 1, face});
}

static PetscErrorCode read_members(FvpAbaqusModel *model, FvpWord line) {
  for (FvpWord field; fvp_abaqus_field(&line, &field);)
    if (field.length) PetscCall(add_member(model, field, 0));
  return 0;
}

static PetscErrorCode read_range(FvpAbaqusModel *model, FvpWord line) {
  int64_t numbers[3] = {0, 0, 1};
  FvpWord field;

  for (int i = 0; i < 3; i++) {
    fvp_abaqus_field(&line, &field);
    if (i < 2 || field.length)
      PetscCall(
          fvp_abaqus_number(model->scanner, field, "a range's first, last or step", numbers + i));
  }
  FVP_SCAN_REQUIRE(model->scanner, numbers[0] <= numbers[1], "this range ends before it begins");
  return fvp_abaqus_add_range(model, (FvpAbaqusRange){fvp_abaqus_key(model->card.scope, numbers[0]),
                                                      fvp_abaqus_key(model->card.scope, numbers[1]),
                                                      (int32_t)numbers[2], 0});
}

static PetscErrorCode start_set(FvpAbaqusModel *model, FvpWord line, FvpAbaqusKind kind,
                                const char *parameter) {
  const FvpWord name = fvp_abaqus_parameter(line, parameter);
  const FvpWord instance = fvp_abaqus_parameter(line, "INSTANCE");

  FVP_SCAN_REQUIRE(model->scanner, name.length, "this set needs a name: %s=", parameter);
  if (instance.length) PetscCall(find_instance(model, instance, &model->card.scope));
  model->card.of_nodes = kind == FVP_ABAQUS_NODES;
  model->card.read = fvp_abaqus_parameter(line, "GENERATE").text ? read_range : read_members;
  return fvp_abaqus_open_set(model, kind, name);
}

PetscErrorCode fvp_abaqus_start_node_set(FvpAbaqusModel *model, FvpWord line) {
  return start_set(model, line, FVP_ABAQUS_NODES, "NSET");
}

PetscErrorCode fvp_abaqus_start_element_set(FvpAbaqusModel *model, FvpWord line) {
  return start_set(model, line, FVP_ABAQUS_ELEMENTS, "ELSET");
}

static PetscErrorCode read_faces(FvpAbaqusModel *model, FvpWord line) {
  static const char *const names[] = {"",   "S1", "S2",   "S3",   "S4", "S5", "S6",   "E1",  "E2",
                                      "E3", "E4", "SPOS", "SNEG", "SP", "SN", "END1", "END2"};
  FvpWord member, face;

  fvp_abaqus_field(&line, &member);
  fvp_abaqus_field(&line, &face);
  if (!member.length) return 0;
  if (model->card.of_nodes) return add_member(model, member, FVP_ABAQUS_AT_NODES);
  for (int32_t f = 0; f < (int32_t)PETSC_STATIC_ARRAY_LENGTH(names); f++)
    if (fvp_abaqus_is(face, names[f]))
      return add_member(model, member, PetscMin(f, FVP_ABAQUS_WHOLE));
  model->scanner->mark = face.text;
  return fvp_scanner_refuse(model->scanner, "a face, such as S1");
}

/* Rigid surfaces and cutting planes are not made of the mesh's faces. */
PetscErrorCode fvp_abaqus_start_surface(FvpAbaqusModel *model, FvpWord line) {
  const FvpWord type = fvp_abaqus_parameter(line, "TYPE"),
                name = fvp_abaqus_parameter(line, "NAME");

  FVP_SCAN_REQUIRE(model->scanner, name.length, "this surface needs a name: NAME=");
  model->card.of_nodes = fvp_abaqus_is(type, "NODE");
  if ((type.text && !model->card.of_nodes && !fvp_abaqus_is(type, "ELEMENT")) ||
      fvp_abaqus_parameter(line, "COMBINE").text || fvp_abaqus_parameter(line, "CROP").text)
    return 0;
  model->card.read = read_faces;
  return fvp_abaqus_open_set(model, FVP_ABAQUS_SURFACE, name);
}

PetscErrorCode fvp_abaqus_start_section(FvpAbaqusModel *model, FvpWord line) {
  const FvpWord set = fvp_abaqus_parameter(line, "ELSET");

  PetscCall(
      fvp_abaqus_open_set(model, FVP_ABAQUS_MATERIAL, fvp_abaqus_parameter(line, "MATERIAL")));
  return set.length && model->card.set >= 0 ? add_set(model, set, 0) : 0;
}
