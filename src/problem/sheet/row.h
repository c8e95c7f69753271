/* The lines of a sheet, and their cells. */
#pragma once

#include "problem/sheet/numeral.h"

enum { FVP_MOST_ROW_NUMBERS = 3 };

typedef struct {
  const char *text;
  int length, column;
  FvpNumeral numeral;
} FvpRowCell;

typedef struct {
  const char *text;
  int length;
  PetscInt line; /* from 1 */

  PetscInt n_numbers, n_words;
  FvpRowCell numbers[FVP_MOST_ROW_NUMBERS]; /* the first of them */
  FvpRowCell words[2];                      /* the first cells with other text */
} FvpRow;

/* Moves to the next line of a text; all zeros is before the first. Returns false after the last. */
PetscBool fvp_row_next(const char *text, FvpRow *row);

/* Finds the cells of the line. The delimiter ' ' stands for any run of blanks. */
void fvp_row_split(FvpRow *row, char delimiter);

/* The delimiter that a text with that many columns of numbers has; '\n' if it has none. */
char fvp_row_find_delimiter(const char *text, int n_columns);

/* Whether a row in which no number was found has them all the same, with units or with another
 * delimiter. It must then not pass for a title. */
PetscBool fvp_row_looks_like_data(FvpRow row, int n_columns);
