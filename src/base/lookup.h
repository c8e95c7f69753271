/* Finding a string among many in constant time: a hash table from strings to indices. */
#pragma once

#include "base/memory.h"

typedef struct {
  const char *key; /* borrowed; NULL in an empty slot */
  PetscInt index;
} FvpLookupSlot;

/* All zeros is empty. */
typedef struct {
  size_t n_keys, n_slots;
  FvpLookupSlot *slots; /* [n_slots], a power of two */
} FvpLookup;

/* The key must outlive the table. A key that is already there keeps its first index. */
PetscErrorCode fvp_lookup_add(FvpLookup *lookup, const char *key, PetscInt index);

/* The key's index, or -1. */
PetscInt fvp_lookup_find(const FvpLookup *lookup, const char *key);

void fvp_lookup_clear(FvpLookup *lookup);
