/* Reading a mesh from our own HDF5 files; docs/output.md has the layout. */
#pragma once

#include "mesh/cells.h"

/* From a partitioned file each rank reads its share, and the cells are spread. From any other,
 * rank 0 reads all. Collective. */
PetscErrorCode fvp_hdf5_read_cells(MPI_Comm comm, const char *path, FvpCells **result);

/* A result's coordinates are already scaled. If the file has had this very `scale`, sets it to 1.
 * Collective. */
PetscErrorCode fvp_hdf5_adjust_scale(MPI_Comm comm, const char *path, PetscReal *scale,
                                     FvpNotes *notes);
