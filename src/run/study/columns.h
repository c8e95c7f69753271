/* A concluded study as a table with a row for each run, which CSV and HDF5 both store. */
#pragma once

#include "run/study/study.h"

/* The HDF5 group of a quantity, by its index: a name may hold any character. */
#define FVP_QUANTITY_GROUP "/quantities/%" PetscInt_FMT

typedef enum { FVP_COLUMN_TEXT, FVP_COLUMN_INTEGER, FVP_COLUMN_REAL } FvpColumnType;

typedef struct {
  char *title; /* in CSV */
  char *path;  /* in HDF5 */
  FvpColumnType type;
  const char **texts; /* [n_runs] borrowed from the study; the type says which list is filled */
  PetscInt *integers;
  PetscReal *reals;
} FvpColumn;

/* All zeros is empty. */
typedef struct {
  PetscInt n_columns;
  FvpColumn *columns;
} FvpColumns;

PetscErrorCode fvp_columns_fill(const FvpStudy *study, FvpColumns *table);
void fvp_columns_clear(FvpColumns *table);
