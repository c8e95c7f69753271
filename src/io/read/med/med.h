/* MED files, as Salome and code_aster write them: versions 2.2 to 4, which are HDF5. */
#pragma once

#include "io/hdf5/reader.h"
#include "mesh/cells.h"

PetscBool fvp_med_recognise(const FvpHdf5Reader *reader);

/* Reads the file's first mesh. Its cells are in MED's order of types. Not collective. */
PetscErrorCode fvp_med_read(FvpHdf5Reader *reader, FvpCells **cells);
