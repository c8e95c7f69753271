/* I-DEAS universal files, as Salome, Cubit, Gmsh and NX write them. */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

PetscBool fvp_unv_recognise(const FvpScanner *scanner);
PetscErrorCode fvp_unv_read(FvpScanner *scanner, FvpCells **cells);
