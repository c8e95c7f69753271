/* Printing a number with no more digits than its error band supports. */
#pragma once

#include "base/memory.h"

typedef struct {
  char text[64];
} FvpDigits;

/* Such as "68.211 +- 0.006". The band has one digit, or two if the first is 1, and is rounded up so
 * far that the printed interval holds the true one. An infinite band gives "infinite". */
FvpDigits fvp_digits_banded(PetscReal value, PetscReal band);

/* The value alone, down to the last digit that such a band would have, and with at most
 * `most_digits`. A band of 0 or NaN sets no limit. */
FvpDigits fvp_digits_within(PetscReal value, PetscReal band, int most_digits);
