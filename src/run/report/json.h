/* Building a JSON object by dotted paths, with every allocation checked. */
#pragma once

#include "base/vector.h"
#include "results/table.h"

typedef struct json_object FvpJson;

PetscErrorCode fvp_json_create(FvpJson **object);
void fvp_json_destroy(FvpJson **object);

/* Finds or adds the object or array under one key, which may hold any characters. */
PetscErrorCode fvp_json_object(FvpJson *parent, const char *key, FvpJson **object);
PetscErrorCode fvp_json_array(FvpJson *parent, const char *key, FvpJson **array);

/* Each adds to the end of an array: an empty object, an object that its maker still has to
 * destroy, a text, or a list of numbers. */
PetscErrorCode fvp_json_append_object(FvpJson *array, FvpJson **object);
PetscErrorCode fvp_json_append_shared(FvpJson *array, FvpJson *object);
PetscErrorCode fvp_json_append_text(FvpJson *array, const char *value);
PetscErrorCode fvp_json_append_numbers(FvpJson *array, PetscInt n_values, const PetscReal *values);

/* Entry i of an array, or NULL. */
FvpJson *fvp_json_item(const FvpJson *array, PetscInt i);

/* The path "a.b" is the key b of the object a, which is added if need be. A number is written with
 * the fewest digits that give it back exactly, or as null if it is not finite. */
PetscErrorCode fvp_json_number(FvpJson *object, const char *path, double value);
PetscErrorCode fvp_json_text(FvpJson *object, const char *path, const char *value);
PetscErrorCode fvp_json_flag(FvpJson *object, const char *path, PetscBool value);
PetscErrorCode fvp_json_point(FvpJson *object, const char *path, FvpVector value);

/* Every row at its path, and every band at bands.PATH. */
PetscErrorCode fvp_json_results(FvpJson *object, const FvpResults *results);

/* The number, flag or length of a list at a path whose keys may hold dots, and in which a list's
 * entries count from 0. Null is NaN. Refuses a path that leads to none of these. */
PetscErrorCode fvp_json_read(FvpJson *object, const char *path, double *value);

/* The object as UTF-8 text that ends with a newline, which the caller frees. */
PetscErrorCode fvp_json_render(FvpJson *object, char **text);

/* Such as "json-c 0.16". */
const char *fvp_json_version(void);
