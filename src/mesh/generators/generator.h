/* Meshes made from a formula. */
#pragma once

#include "mesh/cells.h"

typedef struct {
  PetscInt n; /* cells per side */
  PetscInt dim;
  PetscInt seed;
} FvpGeneratorOptions;

typedef struct {
  const char *name, *summary;
  PetscInt most_dim;
  /* Fills this rank's share of cells that have only their boundaries. Must not communicate. */
  PetscErrorCode (*generate)(MPI_Comm comm, const FvpGeneratorOptions *options, FvpCells *cells);
} FvpGenerator;

/* Ends with NULL. */
extern const FvpGenerator *const fvp_generators[];

/* The generator of that name, or NULL. */
const FvpGenerator *fvp_generator_find(const char *name);

/* Checks the options and makes the cells, the same whatever the number of ranks. Collective. */
PetscErrorCode fvp_generator_run(MPI_Comm comm, const FvpGenerator *generator,
                                 const FvpGeneratorOptions *options, FvpCells **cells);
