/* A face's `size` coefficients go two at a time, and an odd last one alone. */
#pragma once

#include "operator/hybrid/lanes.h"

typedef PetscReal FvpDuo __attribute__((vector_size(2 * sizeof(PetscReal))));

/* Numbers 2 p and 2 p + 1. */
FVP_INLINE FvpDuo fvp_duo_load(const size_t size, const PetscReal *numbers, size_t p) {
  FvpDuo duo = {numbers[2 * p], 0};
  if (2 * p + 1 < size) memcpy(&duo, numbers + 2 * p, sizeof duo);
  return duo;
}

FVP_INLINE FvpDuo fvp_duo_widen(const size_t size, const float *numbers, size_t p) {
  return (FvpDuo){numbers[2 * p], 2 * p + 1 < size ? numbers[2 * p + 1] : 0};
}

FVP_INLINE void fvp_duo_store(const size_t size, PetscReal *numbers, size_t p, FvpDuo duo) {
  if (2 * p + 1 < size)
    memcpy(numbers + 2 * p, &duo, sizeof duo);
  else
    numbers[2 * p] = duo[0];
}
