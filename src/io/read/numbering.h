/* Numbers a file's tags, which may be sparse and in any order, 0, 1, 2... as they come. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* All zeros is empty. */
typedef struct {
  PetscInt n_tags;
  PetscInt n_consecutive; /* the leading tags that count up from the first, and need no slot */
  int64_t *tags;          /* [n_tags] */
  size_t capacity, n_slots;
  PetscInt *slots; /* [n_slots] a hash table of indices plus one */
} FvpNumbering;

/* Gives a tag that has no index yet the next one. */
PetscErrorCode fvp_numbering_add(FvpNumbering *numbering, int64_t tag);

/* The tag's index, or -1. */
PetscInt fvp_numbering_find(const FvpNumbering *numbering, int64_t tag);

void fvp_numbering_clear(FvpNumbering *numbering);
