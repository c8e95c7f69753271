/* OpenFOAM's polyMesh: points, faces, owner, neighbour, boundary, cellZones and faceZones. Start at
 * folder.c. */
#pragma once

#include "io/read/scanner.h"
#include "mesh/cells.h"

typedef enum {
  FVP_FOAM_POINTS,
  FVP_FOAM_FACES,
  FVP_FOAM_OWNER,
  FVP_FOAM_NEIGHBOUR,
  FVP_FOAM_BOUNDARY,
  FVP_FOAM_ZONES, /* this and the next may be left unopened */
  FVP_FOAM_FACE_ZONES,
  FVP_FOAM_N_PARTS,
} FvpFoamPart;

/* All zeros is safe to close. */
typedef struct {
  FvpScanner parts[FVP_FOAM_N_PARTS];
} FvpFoamFiles;

/* Whether a file stands for the folder that it is in: it has OpenFOAM's header, or is the empty
 * "case.foam" that ParaView opens. */
PetscBool fvp_foam_recognise(const FvpScanner *scanner);

/* Reads the mesh of a case folder, its constant folder or its polyMesh folder. */
PetscErrorCode fvp_foam_read_folder(const char *name, FvpCells **result);

/* The same for the folder of a file that was recognised. */
PetscErrorCode fvp_foam_read(FvpScanner *scanner, FvpCells **cells);

/* Reads files that are open, and may close them. */
PetscErrorCode fvp_foam_parse(const char *source, FvpFoamFiles *files, FvpCells **cells);
void fvp_foam_close(FvpFoamFiles *files);
