/* Aligned tables of UTF-8 text for people. */
#pragma once

#include "base/memory.h"

/* All zeros is empty. */
typedef struct {
  char *text; /* the rows so far */
  size_t length, capacity;
} FvpTable;

/* Adds a row, whose columns are separated by tabs. An empty row starts a new block, and the columns
 * of each block are aligned by themselves. */
PetscErrorCode fvp_table_row(FvpTable *table, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Adds to the last row. */
PetscErrorCode fvp_table_extend(FvpTable *table, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Starts a row, or adds to the last, with a name from the user, whose control characters are shown
 * as spaces. */
PetscErrorCode fvp_table_name(FvpTable *table, const char *name);
PetscErrorCode fvp_table_extend_name(FvpTable *table, const char *name);

/* Adds an empty row. */
PetscErrorCode fvp_table_gap(FvpTable *table);

/* The aligned text, which the caller frees; NULL if the table is empty. */
PetscErrorCode fvp_table_render(const FvpTable *table, char **text);
void fvp_table_clear(FvpTable *table);
