/* A transient run's CSV file, which gets a row for each step. Not collective. */
#pragma once

#include "io/safe_file.h"
#include "problem/problem.h"

/* All zeros is closed. */
typedef struct {
  FvpSafeFile file;
  PetscInt64 end;
  PetscInt n_rows, n_probes, n_inflows;
} FvpHistory;

/* For the output X.h5, X.history.csv. Replaces a string that is NULL or allocated. */
PetscErrorCode fvp_history_path(const char *output, char **path);

/* Starts the history of that output with its header. */
PetscErrorCode fvp_history_open(const char *output, const FvpProblem *problem, FvpHistory *history);
PetscErrorCode fvp_history_add(FvpHistory *history, PetscReal time, PetscReal mean,
                               const PetscReal *probes, const PetscReal *inflows);

/* Makes it the history of another output. */
PetscErrorCode fvp_history_move(const FvpHistory *history, const char *output);
