/* Disjoint sets as trees of parents. A parent is never after its child, so a root is its set's
 * first member. */
#pragma once

#include <petscsys.h>

static inline PetscInt fvp_forest_root(PetscInt *parents, PetscInt i) {
  while (parents[i] != i) i = parents[i] = parents[parents[i]];
  return i;
}

static inline void fvp_forest_join(PetscInt *parents, PetscInt i, PetscInt j) {
  const PetscInt a = fvp_forest_root(parents, i), b = fvp_forest_root(parents, j);
  parents[PetscMax(a, b)] = PetscMin(a, b);
}
