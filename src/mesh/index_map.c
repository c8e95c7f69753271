#include "mesh/index_map.h"

#include "mesh/lists.h"

/* The slot that holds a key, or the free one where it belongs. */
static struct FvpIndexSlot *probe(const FvpIndexMap *map, uint64_t key) {
  size_t s = fvp_lists_scramble(key) & (map->n_slots - 1);

  while (map->slots[s].entry && map->slots[s].key != key) s = (s + 1) & (map->n_slots - 1);
  return map->slots + s;
}

PetscInt fvp_index_map_find(const FvpIndexMap *map, uint64_t key) {
  return map->n_slots ? probe(map, key)->entry - 1 : -1;
}

static PetscErrorCode grow(FvpIndexMap *map) {
  FvpIndexMap larger = {map->n_keys, map->n_slots ? 2 * map->n_slots : 16, NULL};

  FVP_CALLOC(larger.n_slots, &larger.slots);
  for (size_t s = 0; s < map->n_slots; s++)
    if (map->slots[s].entry) *probe(&larger, map->slots[s].key) = map->slots[s];
  free(map->slots);
  *map = larger;
  return 0;
}

PetscErrorCode fvp_index_map_set(FvpIndexMap *map, uint64_t key, PetscInt index) {
  if (2 * map->n_keys >= map->n_slots) PetscCall(grow(map));
  struct FvpIndexSlot *slot = probe(map, key);
  map->n_keys += !slot->entry;
  *slot = (struct FvpIndexSlot){key, index + 1};
  return 0;
}

void fvp_index_map_clear(FvpIndexMap *map) {
  free(map->slots);
  *map = (FvpIndexMap){0};
}
