/* XDMF 3: the small XML file that tells a viewer where the arrays are in the HDF5 file. */
#pragma once

#include "io/output/content.h"
#include "io/safe_file.h"

/* Whether XDMF needs its own list, /xdmf/topology, as /mesh/cells is no table that it can use. */
PetscBool fvp_xdmf_is_mixed(const FvpLayout *layout);

/* A cell in that list. */
FvpEncoder fvp_xdmf_encode;

/* A file that is being written. Set the first two members, and leave the rest zero. */
typedef struct {
  const FvpContent *content; /* borrowed */
  PetscInt64 n_mixed;        /* the length of that list */
  char *reference;           /* to the HDF5 file */
  FvpSafeFile file;
  PetscInt64 end; /* where the closing tags begin */
} FvpXdmf;

/* Writes the file for an HDF5 file's content, or for a series with no frame yet. The caller commits
 * it. It is whole after this call, and after each of the next. */
PetscErrorCode fvp_xdmf_open(const char *hdf5_path, PetscBool is_series, FvpXdmf *xdmf);
PetscErrorCode fvp_xdmf_add_frame(FvpXdmf *xdmf, PetscInt frame, PetscReal time);
void fvp_xdmf_clear(FvpXdmf *xdmf);
