#include "base/lookup.h"

#include <stdint.h>

/* FNV-1a, with the high half folded into the low bits that choose a slot. */
static size_t hash(const char *key) {
  uint64_t sum = 0xcbf29ce484222325;

  for (; *key; key++) sum = (sum ^ (unsigned char)*key) * 0x100000001b3;
  return sum ^ sum >> 32;
}

/* The slot that holds the key, or the empty one where it belongs. */
static FvpLookupSlot *find_slot(const FvpLookup *lookup, const char *key) {
  for (size_t i = hash(key);; i++) {
    FvpLookupSlot *slot = &lookup->slots[i & (lookup->n_slots - 1)];
    if (!slot->key || !strcmp(slot->key, key)) return slot;
  }
}

static PetscErrorCode grow(FvpLookup *lookup) {
  FvpLookup larger = {.n_keys = lookup->n_keys, .n_slots = PetscMax(16, 2 * lookup->n_slots)};

  FVP_CALLOC(larger.n_slots, &larger.slots);
  for (size_t i = 0; i < lookup->n_slots; i++)
    if (lookup->slots[i].key) *find_slot(&larger, lookup->slots[i].key) = lookup->slots[i];
  free(lookup->slots);
  *lookup = larger;
  return 0;
}

PetscErrorCode fvp_lookup_add(FvpLookup *lookup, const char *key, PetscInt index) {
  if (2 * (lookup->n_keys + 1) > lookup->n_slots) PetscCall(grow(lookup));
  FvpLookupSlot *slot = find_slot(lookup, key);
  if (slot->key) return 0;
  *slot = (FvpLookupSlot){key, index};
  lookup->n_keys++;
  return 0;
}

PetscInt fvp_lookup_find(const FvpLookup *lookup, const char *key) {
  if (!lookup->n_keys) return -1;
  const FvpLookupSlot *slot = find_slot(lookup, key);
  return slot->key ? slot->index : -1;
}

void fvp_lookup_clear(FvpLookup *lookup) {
  free(lookup->slots);
  *lookup = (FvpLookup){0};
}
