/* A table with a row for each run, which CSV and HDF5 both store. Not collective. */
#pragma once

#include "base/lookup.h"
#include "io/hdf5/writer.h"

typedef enum { FVP_COLUMN_TEXT, FVP_COLUMN_INTEGER, FVP_COLUMN_REAL } FvpColumnType;

typedef struct {
  char *title; /* in CSV */
  char *path;  /* in HDF5 */
  FvpColumnType type;
  const char **texts; /* [n_rows] borrowed, and "" until set; filled for texts only */
  PetscReal *numbers; /* [n_rows] NaN until set */
} FvpColumn;

/* Starts as {.n_rows = n}. */
typedef struct {
  PetscInt n_rows, n_columns;
  FvpColumn *columns; /* in the order in which they were first set */
  FvpLookup by_path;
  size_t capacity;
} FvpColumns;

typedef struct {
  const char *name;
  FvpColumnType type;
  const char *text;
  PetscReal number;
} FvpColumnEntry;

/* Sets entries of a row. Each one's column is added if need be, with the title PREFIXNAME and the
 * path GROUP/NAME. A title may hold the user's names; a path may not. */
PetscErrorCode fvp_columns_set(FvpColumns *table, PetscInt row, const char *prefix,
                               const char *group, size_t n_entries, const FvpColumnEntry *entries);

/* RFC 4180 with plain line ends, written whole or not at all. An unknown number is an empty field.
 */
PetscErrorCode fvp_columns_save_csv(const FvpColumns *table, const char *path);

/* A dataset for each column. An unknown integer is -1. */
PetscErrorCode fvp_columns_write_hdf5(const FvpColumns *table, FvpHdf5Writer *writer);

void fvp_columns_clear(FvpColumns *table);
