/* What a case implies before the caller's own choices, for the library and the program alike. */
#pragma once

#include "io/load.h"
#include "operator/settings.h"

/* The default settings, with the schemes that the case names. */
PetscErrorCode fvp_defaults_settings(const FvpCase *spec, FvpSettings *settings);

/* Completes a request from the case, which may be NULL, and then from the defaults. Not given are a
 * NULL name, negative generator options and a scale of 0. The name stays NULL if neither has one.
 */
FvpMeshRequest fvp_defaults_request(const FvpCase *spec, FvpMeshRequest given);

/* A generator's name in another letter case becomes the generator's own, unless a file has that
 * name. Collective. */
PetscErrorCode fvp_defaults_respell(MPI_Comm comm, const char **name);
