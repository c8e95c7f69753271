/* Writing a concluded study, whole or not at all; docs/studies.md has the layouts. Call these on
 * one rank. */
#pragma once

#include "run/study/study.h"

/* `command` is the command line, or NULL. */
PetscErrorCode fvp_store_hdf5(const FvpStudy *study, const char *command, const char *path);
PetscErrorCode fvp_store_csv(const FvpStudy *study, const char *path);
