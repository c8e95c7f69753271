#include "run/report/json.h"

#include <json-c/json.h>

#include "base/text.h"

enum { LONGEST_KEY = 64 };

#define OWNED_JSON FVP_OWNED(fvp_json_destroy) FvpJson

static PetscErrorCode require_memory(PetscBool succeeded) {
  if (!succeeded) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  return 0;
}

PetscErrorCode fvp_json_create(FvpJson **object) {
  return require_memory((*object = json_object_new_object()) != NULL);
}

void fvp_json_destroy(FvpJson **object) {
  json_object_put(FVP_TAKE(object));
}

/* Takes over `*item`, where NULL is JSON's null. A NULL key stands for the end of an array. */
static PetscErrorCode attach(FvpJson *parent, const char *key, FvpJson **item) {
  PetscCall(require_memory(key ? !json_object_object_add(parent, key, *item)
                               : !json_object_array_add(parent, *item)));
  *item = NULL;
  return 0;
}

/* The same for an item that is NULL if it could not be made. */
static PetscErrorCode attach_new(FvpJson *parent, const char *key, FvpJson *item) {
  OWNED_JSON *owned = item;

  PetscCall(require_memory(item != NULL));
  return attach(parent, key, &owned);
}

static PetscErrorCode attach_number(FvpJson *parent, const char *key, double value) {
  char text[32];

  if (!isfinite(value)) return attach(parent, key, &(FvpJson *){NULL});
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, value + 0.0);
    if (strtod(text, NULL) == value) break;
  }
  return attach_new(parent, key, json_object_new_double_s(value, text));
}

static PetscErrorCode attach_numbers(FvpJson *parent, const char *key, PetscInt n_values,
                                     const PetscReal *values) {
  FvpJson *array = json_object_new_array();

  PetscCall(attach_new(parent, key, array));
  for (PetscInt i = 0; i < n_values; i++) PetscCall(attach_number(array, NULL, values[i]));
  return 0;
}

PetscErrorCode fvp_json_object(FvpJson *parent, const char *key, FvpJson **object) {
  *object = json_object_object_get(parent, key);
  if (json_object_is_type(*object, json_type_object)) return 0;
  return attach_new(parent, key, *object = json_object_new_object());
}

PetscErrorCode fvp_json_array(FvpJson *parent, const char *key, FvpJson **array) {
  *array = json_object_object_get(parent, key);
  if (json_object_is_type(*array, json_type_array)) return 0;
  return attach_new(parent, key, *array = json_object_new_array());
}

PetscErrorCode fvp_json_append_object(FvpJson *array, FvpJson **object) {
  return attach_new(array, NULL, *object = json_object_new_object());
}

PetscErrorCode fvp_json_append_shared(FvpJson *array, FvpJson *object) {
  return attach_new(array, NULL, json_object_get(object));
}

PetscErrorCode fvp_json_append_text(FvpJson *array, const char *value) {
  return attach_new(array, NULL, json_object_new_string(value));
}

PetscErrorCode fvp_json_append_numbers(FvpJson *array, PetscInt n_values, const PetscReal *values) {
  return attach_numbers(array, NULL, n_values, values);
}

FvpJson *fvp_json_item(const FvpJson *array, PetscInt i) {
  return json_object_array_get_idx(array, i);
}

/* Moves both along the path, until one key is left. */
static PetscErrorCode descend(FvpJson **object, const char **path) {
  for (const char *dot; (dot = strchr(*path, '.')); *path = dot + 1) {
    char key[LONGEST_KEY];
    snprintf(key, sizeof key, "%.*s", (int)(dot - *path), *path);
    PetscCall(fvp_json_object(*object, key, object));
  }
  return 0;
}

PetscErrorCode fvp_json_number(FvpJson *object, const char *path, double value) {
  PetscCall(descend(&object, &path));
  return attach_number(object, path, value);
}

PetscErrorCode fvp_json_text(FvpJson *object, const char *path, const char *value) {
  PetscCall(descend(&object, &path));
  return attach_new(object, path, json_object_new_string(value));
}

PetscErrorCode fvp_json_flag(FvpJson *object, const char *path, PetscBool value) {
  PetscCall(descend(&object, &path));
  return attach_new(object, path, json_object_new_boolean(value));
}

PetscErrorCode fvp_json_point(FvpJson *object, const char *path, FvpVector value) {
  PetscCall(descend(&object, &path));
  return attach_numbers(object, path, 3, (PetscReal[]){value.x, value.y, value.z});
}

/* Moves to the object that holds the key's last part, and gives that part. */
static PetscErrorCode locate(FvpJson **object, FvpKey key, const char **last) {
  const char *const parts[] = {key.name, key.item};

  *last = key.kind;
  if (key.kind) PetscCall(descend(object, last));
  for (int i = 0; i < 2; i++) {
    if (!parts[i]) continue;
    if (*last) PetscCall(fvp_json_object(*object, *last, object));
    *last = parts[i];
  }
  return 0;
}

static PetscErrorCode put_number(FvpJson *object, FvpKey key, double value) {
  const char *last = NULL;

  PetscCall(locate(&object, key, &last));
  return attach_number(object, last, value);
}

static PetscErrorCode put_column(FvpJson *object, const FvpResult *row) {
  const char *last = row->kind;
  FvpJson *records;

  PetscCall(descend(&object, &last));
  PetscCall(fvp_json_array(object, last, &records));
  for (PetscInt i = 0; i < row->n_values; i++) {
    FvpJson *record = fvp_json_item(records, i);
    if (!record) PetscCall(fvp_json_append_object(records, &record));
    PetscCall(put_number(record, FVP_KEY(NULL, row->name, row->item), row->values[i]));
  }
  return 0;
}

static PetscErrorCode put_row(FvpJson *object, const FvpResult *row) {
  const char *last = NULL;

  if (row->type == FVP_RESULT_COLUMN) return put_column(object, row);
  PetscCall(locate(&object, fvp_result_key(row), &last));
  switch (row->type) {
  case FVP_RESULT_FLAG:
    return attach_new(object, last, json_object_new_boolean(row->value != 0));
  case FVP_RESULT_WORD:
    return attach_new(object, last, json_object_new_string(row->word));
  case FVP_RESULT_LIST:
    return attach_numbers(object, last, row->n_values, row->values);
  default:
    return attach_number(object, last, row->value);
  }
}

PetscErrorCode fvp_json_results(FvpJson *object, const FvpResults *results) {
  for (PetscInt i = 0; i < results->n_rows; i++) PetscCall(put_row(object, &results->rows[i]));
  for (PetscInt i = 0; i < results->n_rows; i++) {
    const FvpResult *row = &results->rows[i];
    FvpJson *bands;
    if (isnan(row->band)) continue;
    PetscCall(fvp_json_object(object, "bands", &bands));
    PetscCall(put_number(bands, fvp_result_key(row), row->band));
  }
  return 0;
}

static PetscBool step_into(FvpJson *parent, const char *key, FvpJson **child) {
  char *end;

  if (!json_object_is_type(parent, json_type_array))
    return json_object_object_get_ex(parent, key, child) != 0;
  const size_t index = strtoul(key, &end, 10);
  if (end == key || *end || index >= json_object_array_length(parent)) return PETSC_FALSE;
  *child = json_object_array_get_idx(parent, index);
  return PETSC_TRUE;
}

/* Tries each dot in turn as the end of the first key. */
static PetscBool find(FvpJson *parent, char *path, FvpJson **found) {
  for (char *dot = path; (dot = strchr(dot, '.')); dot++) {
    FvpJson *child = NULL;
    *dot = 0;
    const PetscBool exists = step_into(parent, path, &child);
    *dot = '.';
    if (exists && find(child, dot + 1, found)) return PETSC_TRUE;
  }
  return step_into(parent, path, found);
}

PetscErrorCode fvp_json_read(FvpJson *object, const char *path, double *value) {
  FVP_SCOPED char *copy = NULL;
  FvpJson *found = NULL;

  PetscCall(fvp_text_format(&copy, "%s", path));
  FVP_REQUIRE(find(object, copy, &found), "there is no result \"%s\"", path);
  const json_type type = json_object_get_type(found);
  FVP_REQUIRE(type != json_type_object && type != json_type_string,
              "the result \"%s\" is not a number", path);
  if (type == json_type_array)
    *value = (double)json_object_array_length(found);
  else
    *value = found ? json_object_get_double(found) : NAN;
  return 0;
}

PetscErrorCode fvp_json_render(FvpJson *object, char **text) {
  const char *raw = json_object_to_json_string_ext(
      object, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE);

  PetscCall(require_memory(raw != NULL));
  PetscCall(fvp_text_format(text, "%s\n", raw));
  /* JSON must be UTF-8, which a file's name need not be. */
  for (char *next = *text; *next;) {
    const size_t length = fvp_text_read_letter(next, 4, NULL);
    if (!length) *next = '?';
    next += length;
  }
  return 0;
}

const char *fvp_json_version(void) {
  return "json-c " JSON_C_VERSION;
}
