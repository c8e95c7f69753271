/* The state that a case's `initial` names, where that is an earlier result. */
#pragma once

#include "io/frames.h"
#include "solver/physics/profile.h"

/* How a profile is kept in a file. Its name is static. */
FvpStateForm fvp_initial_form(const FvpProfile *profile);

/* Fills a profile with the last state in a file, and gives its time. Collective. */
PetscErrorCode fvp_initial_read(const char *path, FvpProfile *profile, PetscReal *time);
