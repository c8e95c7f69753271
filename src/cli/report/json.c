#include "cli/report/json.h"

enum { LONGEST_KEY = 64 };

static PetscErrorCode require_made(const void *item) {
  if (!item) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  return 0;
}

PetscErrorCode fvp_json_create(cJSON **object) {
  return require_made(*object = cJSON_CreateObject());
}

void fvp_json_destroy(cJSON **object) {
  cJSON_Delete(*object);
  *object = NULL;
}

PetscErrorCode fvp_json_object(cJSON *parent, const char *key, cJSON **object) {
  *object = cJSON_GetObjectItemCaseSensitive(parent, key);
  return *object ? 0 : require_made(*object = cJSON_AddObjectToObject(parent, key));
}

PetscErrorCode fvp_json_array(cJSON *parent, const char *key, cJSON **array) {
  *array = cJSON_GetObjectItemCaseSensitive(parent, key);
  return *array ? 0 : require_made(*array = cJSON_AddArrayToObject(parent, key));
}

PetscErrorCode fvp_json_append_object(cJSON *array, cJSON **object) {
  PetscCall(fvp_json_create(object));
  cJSON_AddItemToArray(array, *object);
  return 0;
}

/* Takes over `item`, which is NULL if it could not be made. */
static PetscErrorCode put(cJSON *object, const char *path, cJSON *item) {
  FVP_OWNED(fvp_json_destroy) cJSON *owned = item;

  PetscCall(require_made(owned));
  for (const char *dot; (dot = strchr(path, '.')); path = dot + 1) {
    char key[LONGEST_KEY];
    snprintf(key, sizeof key, "%.*s", (int)(dot - path), path);
    PetscCall(fvp_json_object(object, key, &object));
  }
  cJSON_DeleteItemFromObjectCaseSensitive(object, path);
  if (!cJSON_AddItemToObject(object, path, owned)) return require_made(NULL);
  return require_made(FVP_TAKE(&owned));
}

PetscErrorCode fvp_json_number(cJSON *object, const char *path, double value) {
  return put(object, path, cJSON_CreateNumber(value));
}

/* The length of the UTF-8 character at `text`, or 0 if its bytes are not one. */
static int character_length(const unsigned char *text) {
  const unsigned char lead = text[0];

  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const int length = 2 + (lead >= 0xE0) + (lead >= 0xF0);
  for (int i = 1; i < length; i++)
    if ((text[i] & 0xC0) != 0x80) return 0;
  if ((lead == 0xE0 && text[1] < 0xA0) || (lead == 0xF0 && text[1] < 0x90)) return 0;
  if ((lead == 0xED && text[1] > 0x9F) || (lead == 0xF4 && text[1] > 0x8F)) return 0;
  return length;
}

PetscErrorCode fvp_json_text(cJSON *object, const char *path, const char *value) {
  return put(object, path, cJSON_CreateString(value));
}

PetscErrorCode fvp_json_flag(cJSON *object, const char *path, PetscBool value) {
  return put(object, path, cJSON_CreateBool(value));
}

PetscErrorCode fvp_json_point(cJSON *object, const char *path, FvpVector value) {
  return put(object, path, cJSON_CreateDoubleArray((double[]){value.x, value.y, value.z}, 3));
}

PetscErrorCode fvp_json_print(const FvpSession *session, const cJSON *object) {
  if (session->rank) return 0;
  FVP_SCOPED char *text = cJSON_Print(object);
  PetscCall(require_made(text));
  /* JSON must be UTF-8, which a file's name need not be. */
  for (unsigned char *next = (unsigned char *)text; *next; next += character_length(next))
    if (!character_length(next)) *next = '?';
  puts(text);
  return 0;
}
