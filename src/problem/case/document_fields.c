/* Reading the maps, lists and single values of a document. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "problem/case/document.h"

static const yaml_node_t *node_at(const FvpDocument *document, int index) {
  return document->yaml.nodes.start + index - 1;
}

static const char *text_of(const yaml_node_t *node) {
  return (const char *)node->data.scalar.value;
}

/* Whether two neighbours in brackets or braces look like the halves of "1,5". */
static PetscBool split_at_comma(const yaml_node_t *left, const yaml_node_t *right) {
  if (left->type != YAML_SCALAR_NODE || right->type != YAML_SCALAR_NODE) return PETSC_FALSE;
  return left->data.scalar.style == YAML_PLAIN_SCALAR_STYLE && left->data.scalar.length &&
         left->end_mark.index + 1 == right->start_mark.index &&
         isdigit((unsigned char)text_of(left)[left->data.scalar.length - 1]) &&
         isdigit((unsigned char)*text_of(right));
}

static PetscErrorCode read_entry(const FvpDocument *document, const yaml_node_pair_t *pair,
                                 const FvpField *previous, FvpField *entry) {
  const yaml_node_t *key = node_at(document, pair->key);

  *entry = (FvpField){"", node_at(document, pair->value), key->start_mark.line + 1};
  FVP_REQUIRE_AT(document, *entry, key->type == YAML_SCALAR_NODE && key->data.scalar.length,
                 "expected a name before the colon");
  entry->key = text_of(key);
  if (!previous || previous->value->type != YAML_SCALAR_NODE) return 0;
  if (!fvp_document_is_empty(entry->value)) return 0;
  const char *before = text_of(previous->value);
  FVP_REQUIRE_AT(document, *entry, !split_at_comma(previous->value, key),
                 "%s: \"%.100s,%.100s\" has a comma; write decimals with a point, and put an "
                 "expression with commas in quotes",
                 previous->key, before, entry->key);
  FVP_REQUIRE_AT(document, *entry, !strchr(before, '(') || !strchr(entry->key, ')'),
                 "%s: a comma ends the value \"%.100s\"; put an expression with commas in quotes",
                 previous->key, before);
  return 0;
}

static PetscErrorCode refuse_repeat(const FvpDocument *document, FvpField again, FvpField first) {
  FVP_FAIL(FVP_ERR_INPUT, "%s:%zu: the key \"%s\" is repeated; it is already given on line %zu",
           document->path, again.line, again.key, first.line);
}

PetscErrorCode fvp_document_entries(const FvpDocument *document, FvpField map, PetscInt *n_entries,
                                    FvpField **entries) {
  *n_entries = 0;
  if (!map.value || fvp_document_is_empty(map.value)) return 0;
  FVP_REQUIRE_AT(document, map, map.value->type == YAML_MAPPING_NODE,
                 "%s must hold \"key: value\" pairs, with a space after each colon, but is %s",
                 map.key, map.value->type == YAML_SCALAR_NODE ? "a single value" : "a list");
  const yaml_node_pair_t *pairs = map.value->data.mapping.pairs.start;
  const PetscInt n = (PetscInt)(map.value->data.mapping.pairs.top - pairs);
  FVP_REQUIRE_AT(document, map, n <= FVP_MOST_ENTRIES, "%s has more than the limit of %d entries",
                 map.key, FVP_MOST_ENTRIES);
  FVP_CALLOC(n, entries);
  for (PetscInt i = 0; i < n; i++) {
    FvpField *entry = *entries + i;
    PetscCall(read_entry(document, pairs + i, i ? entry - 1 : NULL, entry));
    for (const FvpField *other = *entries; other < entry; other++)
      if (!strcmp(other->key, entry->key)) return refuse_repeat(document, *entry, *other);
  }
  *n_entries = n;
  return 0;
}

static PetscErrorCode refuse_key(const FvpDocument *document, FvpField entry, PetscInt n_keys,
                                 const char *const *keys) {
  FVP_SCOPED char *advice = NULL;
  const char *nearest = fvp_text_nearest(entry.key, n_keys, keys);

  if (strchr(entry.key, ':'))
    PetscCall(fvp_text_append(&advice, "; put a space after the colon."));
  else if (nearest)
    PetscCall(fvp_text_append(&advice, "; did you mean \"%s\"?", nearest));
  else
    PetscCall(fvp_text_append(&advice, "."));
  for (PetscInt i = 0; i < n_keys; i++)
    PetscCall(fvp_text_append(&advice, "%s %s", i ? "," : " The keys here are:", keys[i]));
  FVP_FAIL(FVP_ERR_INPUT, "%s:%zu: unknown key \"%.100s\"%s", document->path, entry.line, entry.key,
           advice);
}

PetscErrorCode fvp_document_fields(const FvpDocument *document, FvpField map, PetscInt n_keys,
                                   const char *const *keys, FvpField *fields) {
  FVP_SCOPED FvpField *entries = NULL;
  PetscInt n_entries;

  for (PetscInt k = 0; k < n_keys; k++) fields[k] = (FvpField){0};
  PetscCall(fvp_document_entries(document, map, &n_entries, &entries));
  for (PetscInt i = 0; i < n_entries; i++) {
    PetscInt k = 0;
    while (k < n_keys && strcasecmp(entries[i].key, keys[k]) != 0) k++;
    if (k == n_keys) return refuse_key(document, entries[i], n_keys, keys);
    if (fields[k].key) return refuse_repeat(document, entries[i], fields[k]);
    fields[k] = (FvpField){keys[k], entries[i].value, entries[i].line};
  }
  return 0;
}

PetscErrorCode fvp_document_items(const FvpDocument *document, FvpField list, const char *expected,
                                  PetscInt *n_items, FvpField items[3]) {
  PetscBool tight = PETSC_FALSE, spaced = PETSC_FALSE;

  FVP_REQUIRE_AT(document, list, list.value->type == YAML_SEQUENCE_NODE, "%s must be %s", list.key,
                 expected);
  const yaml_node_item_t *indices = list.value->data.sequence.items.start;
  *n_items = (PetscInt)(list.value->data.sequence.items.top - indices);
  for (PetscInt i = 1; i < *n_items; i++) {
    const yaml_node_t *left = node_at(document, indices[i - 1]);
    const yaml_node_t *right = node_at(document, indices[i]);
    tight = tight || (split_at_comma(left, right) && !strchr(text_of(left), '.') &&
                      !strchr(text_of(right), '.'));
    spaced = spaced || left->end_mark.index + 1 != right->start_mark.index;
  }
  FVP_REQUIRE_AT(document, list, !tight || (!spaced && *n_items <= 3),
                 "%s: a comma between digits is ambiguous; write decimals with a point, and put a "
                 "space after each comma",
                 list.key);
  FVP_REQUIRE_AT(document, list, *n_items == 2 || *n_items == 3,
                 "%s must be %s, but the list's length is %" PetscInt_FMT, list.key, expected,
                 *n_items);
  for (PetscInt i = 0; i < *n_items; i++) {
    const yaml_node_t *item = node_at(document, indices[i]);
    items[i] = (FvpField){list.key, item, item->start_mark.line + 1};
  }
  return 0;
}

PetscErrorCode fvp_document_text(const FvpDocument *document, FvpField field, const char **text) {
  FVP_REQUIRE_AT(document, field, field.value->type == YAML_SCALAR_NODE,
                 "%s must be a single value, not a %s", field.key,
                 field.value->type == YAML_MAPPING_NODE ? "map" : "list");
  FVP_REQUIRE_AT(document, field, !fvp_document_is_empty(field.value), "%s has no value",
                 field.key);
  *text = text_of(field.value);
  return 0;
}
