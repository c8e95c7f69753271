/* What the fuzz targets share. Any input must be read or refused as bad input. */
#pragma once

#include <stdint.h>

#include "io/read/scanner.h"
#include "mesh/cells.h"

typedef PetscErrorCode FuzzReader(FvpScanner *scanner, FvpCells **cells);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Takes what a reader returned: checks the refusal, or builds a mesh of the cells and frees it. */
int fuzz_judge(PetscErrorCode code, FvpCells **cells);

/* The same for a reader of one file. */
int fuzz_read(FuzzReader *read, const uint8_t *data, size_t size);

/* The same for an HDF5 file that the input describes, with its objects under the group `root`. */
int fuzz_described_hdf5(const char *root, const uint8_t *data, size_t size);
