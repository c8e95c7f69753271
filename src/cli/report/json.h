/* Building a JSON object by dotted paths, with every allocation checked. */
#pragma once

#include <cJSON.h>

#include "base/vector.h"
#include "cli/session.h"

PetscErrorCode fvp_json_create(cJSON **object);
void fvp_json_destroy(cJSON **object);

/* Finds or adds the object or array under one key, which may hold any characters. */
PetscErrorCode fvp_json_object(cJSON *parent, const char *key, cJSON **object);
PetscErrorCode fvp_json_array(cJSON *parent, const char *key, cJSON **array);

/* Adds an empty object to the end of an array. */
PetscErrorCode fvp_json_append_object(cJSON *array, cJSON **object);

/* The path "a.b" is the key b of the object a, which is added if need be. A number that is not
 * finite is written as null. */
PetscErrorCode fvp_json_number(cJSON *object, const char *path, double value);
PetscErrorCode fvp_json_text(cJSON *object, const char *path, const char *value);
PetscErrorCode fvp_json_flag(cJSON *object, const char *path, PetscBool value);
PetscErrorCode fvp_json_point(cJSON *object, const char *path, FvpVector value);

/* Writes the object to standard output, on rank 0. Not collective. */
PetscErrorCode fvp_json_print(const FvpSession *session, const cJSON *object);
