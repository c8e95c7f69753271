/* The text formats of the FVCA5 (2D) and FVCA6 (3D) benchmarks. Neither names its boundaries. */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

PetscBool fvp_fvca5_recognise(const FvpScanner *scanner);
PetscErrorCode fvp_fvca5_read(FvpScanner *scanner, FvpCells **result);

PetscBool fvp_fvca6_recognise(const FvpScanner *scanner);
PetscErrorCode fvp_fvca6_read(FvpScanner *scanner, FvpCells **result);
