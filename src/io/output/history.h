/* A transient run's CSV file: a column for each list "transient.*" of its results, and a row for
 * each step. Not collective. */
#pragma once

#include "io/safe_file.h"
#include "results/table.h"

/* All zeros is closed. */
typedef struct {
  FvpSafeFile file;
  PetscInt64 end;
  PetscInt n_rows;
} FvpHistory;

/* For the output X.h5, X.history.csv. Replaces a string that is NULL or allocated. */
PetscErrorCode fvp_history_path(const char *output, char **path);

/* Starts the history of that output, to which the second call adds the steps that it lacks. */
PetscErrorCode fvp_history_open(const char *output, FvpHistory *history);
PetscErrorCode fvp_history_extend(FvpHistory *history, const FvpResults *results);

/* Writes a whole history at once, to that very path. */
PetscErrorCode fvp_history_save(const FvpResults *results, const char *path);
