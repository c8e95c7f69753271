/* A YAML or JSON document, and reading its nodes with messages that give the line. */
#pragma once

#include <yaml.h>

#include "base/memory.h"

enum { FVP_DEEPEST_DOCUMENT = 16, FVP_MOST_NODES = 1000000, FVP_MOST_ANCHORS = 4000 };

/* In one map. Entries that only name a group of the mesh cost least. */
enum { FVP_MOST_ENTRIES = 2000, FVP_MOST_GROUP_ENTRIES = 50000 };

typedef struct {
  const char *path; /* borrowed */
  yaml_document_t yaml;
} FvpDocument;

/* A key and its value. Both are NULL for a key that is not given. */
typedef struct {
  const char *key;
  const yaml_node_t *value;
  size_t line; /* of the key */
} FvpField;

/* Refuses with the field's file and line before the message. */
#define FVP_REQUIRE_AT(document, field, condition, format, ...)                                    \
  FVP_REQUIRE(condition, "%s:%zu: " format, (document)->path,                                      \
              (field).line __VA_OPT__(, ) __VA_ARGS__)

/* Parses UTF-8 text into a zeroed document, whose root is the field "the case". */
PetscErrorCode fvp_document_load(const char *path, const char *text, FvpDocument *document,
                                 FvpField *root);
void fvp_document_clear(FvpDocument *document);

/* Whether a node is YAML's null, or text of no length. */
PetscBool fvp_document_is_empty(const yaml_node_t *node);

/* The entries of a map with free keys, none of them repeated, and those that << merges. An empty
 * value has none, and more than `most` are refused. The caller frees the array. */
PetscErrorCode fvp_document_entries(const FvpDocument *document, FvpField map, int most,
                                    PetscInt *n_entries, FvpField **entries);

/* Fills fields[i] with the entry for keys[i], in any letter case, and refuses other keys. */
PetscErrorCode fvp_document_fields(const FvpDocument *document, FvpField map, PetscInt n_keys,
                                   const char *const *keys, FvpField *fields);

/* The items of a list, each with the list's key, which the caller frees. `expected` describes it.
 */
PetscErrorCode fvp_document_list(const FvpDocument *document, FvpField list, const char *expected,
                                 PetscInt *n_items, FvpField **items);

/* The same for a list of two or three. */
PetscErrorCode fvp_document_items(const FvpDocument *document, FvpField list, const char *expected,
                                  PetscInt *n_items, FvpField items[3]);

/* The text of a single value that is not empty. The document keeps it. */
PetscErrorCode fvp_document_text(const FvpDocument *document, FvpField field, const char **text);
