/* Reading a mesh from an HDF5 file: our own, whose layout docs/output.md has, or MED. Start here to
 * read, and at writer.h to write. */
#pragma once

#include "mesh/cells.h"

/* From a partitioned file each rank reads its share, and the cells are spread. From any other,
 * rank 0 reads all. Collective. */
PetscErrorCode fvp_hdf5_read_cells(MPI_Comm comm, const char *path, FvpCells **result);

/* A result's coordinates are already scaled. If the file has had this very `scale`, sets it to 1.
 * Collective. */
PetscErrorCode fvp_hdf5_adjust_scale(MPI_Comm comm, const char *path, PetscReal *scale,
                                     FvpNotes *notes);
