/* Getting cells from whatever -mesh names. */
#pragma once

#include "mesh/generators/generator.h"

typedef struct {
  const char *name; /* a generator, a file, or an OpenFOAM folder */
  FvpGeneratorOptions generator;
  PetscReal scale; /* multiplies the coordinates */
} FvpMeshRequest;

/* Recognises a file's format by its content. Every rank gets cells, empty or not, or the same
 * error. Collective. */
PetscErrorCode fvp_load_cells(MPI_Comm comm, const FvpMeshRequest *request, FvpCells **result);
