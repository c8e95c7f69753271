/* Reading other programs' meshes, on one rank. Start here: foreign.c lists the formats.
 * Each reads through scanner.h, and gathers either elements (elements.h) or faces (faces.h). */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

/* Reads a file in any of the formats that this folder has but MED, or the OpenFOAM mesh that the
 * file is a part of. For any other format it says, if it can, which that is and how to convert it.
 */
PetscErrorCode fvp_foreign_read(FvpScanner *scanner, FvpCells **cells);

/* What a file is, such as "a Gmsh mesh", from its start; NULL if it is nothing that we know. */
const char *fvp_foreign_name(FvpScanner *head);
