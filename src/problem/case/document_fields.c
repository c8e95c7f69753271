/* Reading the maps, lists and single values of a document. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "mesh/groups.h"
#include "problem/case/document.h"

enum { MOST_MERGED = 100 };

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

typedef struct {
  const FvpDocument *document;
  int most;
  PetscInt n_entries, n_merged;
  FvpField *entries;
  FvpGroups keys; /* of the entries, to find them by */
} Gathering;

static PetscErrorCode gather(Gathering *all, FvpField map);

static PetscErrorCode merge(Gathering *all, FvpField field) {
  FVP_SCOPED FvpField *maps = NULL;
  PetscInt n_maps = 1;

  if (field.value->type == YAML_SEQUENCE_NODE)
    PetscCall(fvp_document_list(all->document, field, "", &n_maps, &maps));
  for (PetscInt i = 0; i < n_maps; i++) {
    FVP_REQUIRE_AT(all->document, field, ++all->n_merged <= MOST_MERGED,
                   "<< merges a map into itself, or more than the limit of %d maps", MOST_MERGED);
    PetscCall(gather(all, maps ? maps[i] : field));
  }
  return 0;
}

/* Adds a map's own entries and then those that it merges, unless their keys are there already. */
static PetscErrorCode gather(Gathering *all, FvpField map) {
  const FvpDocument *document = all->document;
  const PetscInt n_before = all->n_entries;
  FvpField entry = {0}, merged = {0};

  FVP_REQUIRE_AT(document, map, map.value->type == YAML_MAPPING_NODE,
                 "%s must hold \"key: value\" pairs, with a space after each colon, but is %s",
                 map.key, map.value->type == YAML_SCALAR_NODE ? "a single value" : "a list");
  const yaml_node_pair_t *pairs = map.value->data.mapping.pairs.start;
  const PetscInt n = (PetscInt)(map.value->data.mapping.pairs.top - pairs);
  FVP_REQUIRE_AT(document, map, n_before + n <= all->most,
                 "%s has more than the limit of %d entries", map.key, all->most);
  FVP_RESIZE(n_before + n, &all->entries);
  for (PetscInt i = 0; i < n; i++) {
    const FvpField previous = entry;
    PetscCall(read_entry(document, pairs + i, i ? &previous : NULL, &entry));
    if (!strcmp(entry.key, "<<") &&
        node_at(document, pairs[i].key)->data.scalar.style == YAML_PLAIN_SCALAR_STYLE) {
      if (merged.key) return refuse_repeat(document, entry, merged);
      merged = entry;
      continue;
    }
    PetscInt other = fvp_groups_find(&all->keys, entry.key);
    if (other >= n_before) return refuse_repeat(document, entry, all->entries[other]);
    if (other >= 0) continue;
    PetscCall(fvp_groups_add(&all->keys, (FvpGroup){.name = (char *)entry.key}, &other));
    all->entries[all->n_entries++] = entry;
  }
  return merged.key ? merge(all, merged) : 0;
}

PetscErrorCode fvp_document_entries(const FvpDocument *document, FvpField map, int most,
                                    PetscInt *n_entries, FvpField **entries) {
  Gathering all = {.document = document, .most = most};
  const PetscErrorCode code =
      !map.value || fvp_document_is_empty(map.value) ? 0 : gather(&all, map);

  fvp_groups_clear(&all.keys);
  *n_entries = all.n_entries;
  *entries = all.entries;
  return code;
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
  PetscCall(fvp_document_entries(document, map, FVP_MOST_ENTRIES, &n_entries, &entries));
  for (PetscInt i = 0; i < n_entries; i++) {
    PetscInt k = 0;
    while (k < n_keys && strcasecmp(entries[i].key, keys[k]) != 0) k++;
    if (k == n_keys) return refuse_key(document, entries[i], n_keys, keys);
    if (fields[k].key) return refuse_repeat(document, entries[i], fields[k]);
    fields[k] = (FvpField){keys[k], entries[i].value, entries[i].line};
  }
  return 0;
}

/* [1,5, 2,5] is ambiguous, and so is [1,5,2,5] where at most three items are expected. */
static PetscErrorCode read_list(const FvpDocument *document, FvpField list, const char *expected,
                                PetscInt most, PetscInt *n_items, FvpField **items) {
  PetscBool tight = PETSC_FALSE, spaced = PETSC_FALSE;

  FVP_REQUIRE_AT(document, list, list.value->type == YAML_SEQUENCE_NODE, "%s must be %s", list.key,
                 expected);
  const yaml_node_item_t *indices = list.value->data.sequence.items.start;
  const PetscInt n = (PetscInt)(list.value->data.sequence.items.top - indices);
  FVP_ALLOC(n, items);
  for (PetscInt i = 0; i < n; i++) {
    const yaml_node_t *right = node_at(document, indices[i]);
    (*items)[i] = (FvpField){list.key, right, right->start_mark.line + 1};
    if (i == 0) continue;
    const yaml_node_t *left = (*items)[i - 1].value;
    tight = tight || (split_at_comma(left, right) && !strchr(text_of(left), '.') &&
                      !strchr(text_of(right), '.'));
    spaced = spaced || left->end_mark.index + 1 != right->start_mark.index;
  }
  FVP_REQUIRE_AT(document, list, !tight || (!spaced && n <= most),
                 "%s: a comma between digits is ambiguous; write decimals with a point, and put a "
                 "space after each comma",
                 list.key);
  *n_items = n;
  return 0;
}

PetscErrorCode fvp_document_list(const FvpDocument *document, FvpField list, const char *expected,
                                 PetscInt *n_items, FvpField **items) {
  return read_list(document, list, expected, FVP_MOST_NODES, n_items, items);
}

PetscErrorCode fvp_document_items(const FvpDocument *document, FvpField list, const char *expected,
                                  PetscInt *n_items, FvpField items[3]) {
  FVP_SCOPED FvpField *all = NULL;

  PetscCall(read_list(document, list, expected, 3, n_items, &all));
  FVP_REQUIRE_AT(document, list, *n_items == 2 || *n_items == 3,
                 "%s must be %s, but the list's length is %" PetscInt_FMT, list.key, expected,
                 *n_items);
  memcpy(items, all, *n_items * sizeof *all);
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
