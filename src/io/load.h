/* Getting cells from whatever -mesh names. Input starts here, and output at output.h. */
#pragma once

#include "io/geometry/geometry.h"
#include "mesh/generators/generator.h"

typedef struct {
  const char *name; /* a generator, a mesh file, a geometry, or an OpenFOAM folder */
  FvpGeneratorOptions generator;
  PetscReal scale; /* multiplies the coordinates */
  FvpGeometryOptions geometry;
} FvpMeshRequest;

/* Recognises a file's format by its content. Every rank gets cells, empty or not, or the same
 * error. Collective. */
PetscErrorCode fvp_load_cells(MPI_Comm comm, const FvpMeshRequest *request, FvpCells **result);
