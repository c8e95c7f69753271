/* How X.xdmf names the X.h5 beside it. XDMF cannot name a file with a colon or a bar in its name,
 * so it names a symbolic link to that file, in whose name they are %3A and %7C. */
#pragma once

#include "base/memory.h"

/* Each replaces a string that is NULL or allocated. */
PetscErrorCode fvp_xdmf_path(const char *hdf5_path, char **path);

/* The name, as text that is fit for XML. */
PetscErrorCode fvp_xdmf_reference(const char *hdf5_path, char **reference);

/* Makes the link, if the name needs one. */
PetscErrorCode fvp_xdmf_link(const char *hdf5_path);

/* Renames an HDF5 file within its folder, and its XDMF file too if it has one. */
PetscErrorCode fvp_xdmf_rename(const char *from, const char *to);

/* Removes an HDF5 file's XDMF file and link. */
PetscErrorCode fvp_xdmf_remove(const char *hdf5_path);
