/* Writing results and meshes: X.h5 with X.xdmf beside it, or X.vtu. Each file is written under a
 * temporary name and then renamed, so a failed or killed run leaves an earlier one whole. All of
 * these are collective, and fail on all ranks alike. */
#pragma once

#include "operator/settings.h"
#include "results/solution.h"

/* Finds out before any work whether `path` can be written. Refuses an unknown extension, and a path
 * that is one of the `inputs` (NULL entries are skipped), as bad input. */
PetscErrorCode fvp_output_check(MPI_Comm comm, const char *path, PetscInt n_inputs,
                                const char *const *inputs);

typedef struct {
  const FvpProblem *problem;
  const FvpSettings *settings;
  const FvpSolution *solution;
  const char *command; /* the command line, or NULL */
} FvpRun;

PetscErrorCode fvp_output_solution(const char *path, const FvpRun *run);

/* `quality` is the fields of fvp_quality_measure(). With n_parts > 0 the file is partitioned; the
 * mesh must then lie whole on one rank, and the path must be HDF5. */
PetscErrorCode fvp_output_mesh(const char *path, const FvpMesh *mesh, const PetscReal *quality,
                               PetscInt n_parts);
