/* What an output would replace. It replaces only a file of its own kind: another kind of result
 * under an HDF5 name is moved aside, and any other file is refused. Nothing here is collective;
 * call it on rank 0. */
#pragma once

#include "base/notes.h"

typedef enum {
  FVP_FILE_HDF5,
  FVP_FILE_XDMF,
  FVP_FILE_VTU,
  FVP_FILE_JSON,
  FVP_FILE_CSV
} FvpFileFormat;

/* Finds out before any work whether `path` can be written. Refuses, as bad input, one of the
 * `inputs` (NULL entries are skipped), and an existing file of another format, such as a mesh. */
PetscErrorCode fvp_earlier_check(const char *path, FvpFileFormat format, PetscInt n_inputs,
                                 const char *const *inputs);

/* Call it just before writing `path`; it does nothing unless that is an HDF5 file already. `kind`
 * is "solve", "mesh", or the root attribute "content" of the new file: "study", "sweep", "matrix".
 * A file of another kind is renamed from X.h5 to X.KIND.h5, with its XDMF file and a notice. */
PetscErrorCode fvp_earlier_keep(const char *path, const char *kind, FvpNotes *notes);

/* For X.h5, the first of X.TAG.h5, X.TAG-2.h5... that is free, with its .xdmf. */
PetscErrorCode fvp_earlier_free_name(const char *path, const char *tag, char **name);
