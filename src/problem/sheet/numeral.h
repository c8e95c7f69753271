/* One number as any country writes it: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5, 1'234.5, 1.2E+3,
 * 1.2D3 or 50%. */
#pragma once

#include "base/memory.h"

typedef struct {
  PetscReal value; /* with a doubtful mark taken for the decimal one */
  char decimal;    /* the decimal mark that its spelling proves, or 0 */
  char doubtful;   /* a mark that may part thousands or decimals, as in 1,234; or 0 */
} FvpNumeral;

/* Whether the text, with no blanks round it, is a number. It may not be finite. */
PetscBool fvp_numeral_read(const char *text, size_t length, FvpNumeral *numeral);
