/* A hash table from 64-bit keys to indices. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* All zeros is empty. */
typedef struct {
  size_t n_keys, n_slots;
  struct FvpIndexSlot {
    uint64_t key;
    PetscInt entry; /* the index plus one; 0 in a free slot */
  } * slots;        /* [n_slots], a power of two */
} FvpIndexMap;

/* The key's index, or -1. */
PetscInt fvp_index_map_find(const FvpIndexMap *map, uint64_t key);

/* The index is not negative, and replaces any that the key had. */
PetscErrorCode fvp_index_map_set(FvpIndexMap *map, uint64_t key, PetscInt index);

void fvp_index_map_clear(FvpIndexMap *map);
