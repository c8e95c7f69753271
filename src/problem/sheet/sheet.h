/* Columns of numbers, as people and spreadsheets save them. Start here.
 *
 * Cells may be parted by commas, semicolons, tabs, bars or spaces, and may be in quotes. Rows with
 * no number are skipped before and after the data, and empty rows and # comments anywhere. What
 * could be read in two ways is refused with its line. */
#pragma once

#include "base/memory.h"

typedef struct {
  PetscInt n_rows;
  PetscReal *numbers; /* [n_rows][n_columns] the caller's to free, once the sheet is read */
  unsigned misplaced; /* FVP_ON_T and so on: the arguments that the headings put second */
} FvpSheet;

/* Reads a field of one column, or a table of two that is in order, from UTF-8 text. */
PetscErrorCode fvp_sheet_parse(const char *path, const char *text, int n_columns, FvpSheet *sheet);

/* The same from a file, which rank 0 reads for all. `place` is where it was named. Collective. */
PetscErrorCode fvp_sheet_load(MPI_Comm comm, const char *place, const char *path, int n_columns,
                              FvpSheet *sheet);
