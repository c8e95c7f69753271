/* The input files of Abaqus and CalculiX. */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

PetscBool fvp_abaqus_recognise(const FvpScanner *scanner);

/* Sets of elements, materials and instances are the regions. Surfaces, sets of nodes, and sets of
 * elements one dimension lower name the faces. */
PetscErrorCode fvp_abaqus_read(FvpScanner *scanner, FvpCells **cells);

/* The same, but it refuses to open any file that this one includes. */
PetscErrorCode fvp_abaqus_read_alone(FvpScanner *scanner, FvpCells **cells);
