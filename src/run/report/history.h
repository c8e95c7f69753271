/* The histories of a transient solve, as -csv asks for them. */
#pragma once

#include "results/table.h"

/* A row for each step, and a column for each list of the kind "transient", which has the rest of
 * its path for a title. Not collective. */
PetscErrorCode fvp_history_save_csv(const FvpResults *results, const char *path);
