#include "io/read/numbering.h"

#include "mesh/lists.h"

/* The slot that holds the tag, or the free one where it belongs. */
static PetscInt *probe(const FvpNumbering *numbering, int64_t tag) {
  const size_t mask = numbering->n_slots - 1;
  size_t s = fvp_lists_scramble((uint64_t)tag) & mask;

  while (numbering->slots[s] && numbering->tags[numbering->slots[s] - 1] != tag) s = (s + 1) & mask;
  return numbering->slots + s;
}

static PetscErrorCode grow_slots(FvpNumbering *numbering) {
  const size_t n_slots = PetscMax(2 * numbering->n_slots, 16);

  fvp_memory_release(&numbering->slots);
  numbering->n_slots = 0;
  FVP_CALLOC(n_slots, &numbering->slots);
  numbering->n_slots = n_slots;
  for (PetscInt i = numbering->n_consecutive; i < numbering->n_tags; i++)
    *probe(numbering, numbering->tags[i]) = i + 1;
  return 0;
}

static uint64_t distance_from_first(const FvpNumbering *numbering, int64_t tag) {
  return (uint64_t)tag - (uint64_t)numbering->tags[0];
}

PetscErrorCode fvp_numbering_add(FvpNumbering *numbering, int64_t tag) {
  const PetscInt index = numbering->n_tags;

  FVP_RESERVE(index + 1, &numbering->capacity, &numbering->tags);
  numbering->tags[index] = tag;
  if (numbering->n_consecutive == index && distance_from_first(numbering, tag) == (uint64_t)index) {
    numbering->n_consecutive++;
  } else {
    if (2 * (size_t)(index - numbering->n_consecutive) >= numbering->n_slots)
      PetscCall(grow_slots(numbering));
    *probe(numbering, tag) = index + 1;
  }
  numbering->n_tags++;
  return 0;
}

PetscInt fvp_numbering_find(const FvpNumbering *numbering, int64_t tag) {
  if (!numbering->n_tags) return -1;
  const uint64_t distance = distance_from_first(numbering, tag);
  if (distance < (uint64_t)numbering->n_consecutive) return (PetscInt)distance;
  return numbering->n_slots ? *probe(numbering, tag) - 1 : -1;
}

void fvp_numbering_clear(FvpNumbering *numbering) {
  free(numbering->tags);
  free(numbering->slots);
  *numbering = (FvpNumbering){0};
}
