/* Fluent's legacy mesh and case files, as text. */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

PetscBool fvp_fluent_recognise(const FvpScanner *scanner);

/* Zones of cells are the regions, and zones of faces the boundaries and named interior faces. */
PetscErrorCode fvp_fluent_read(FvpScanner *scanner, FvpCells **cells);
