/* What only some of a mesh's cells have: named sides, and curvature. Each is a table in the HDF5
 * file that is sorted by cell, so that a rank can find the rows of its share. */
#pragma once

#include "io/hdf5/writer.h"
#include "io/output/layout.h"

/* Collective. */
PetscErrorCode fvp_sparse_write(FvpHdf5Writer *writer, const FvpLayout *layout);
