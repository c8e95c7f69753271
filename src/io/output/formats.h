/* The formats. Each is collective, and replaces its files only once they are complete. */
#pragma once

#include "io/output/series.h"
#include "io/output/xdmf.h"

/* Writes the XDMF file too. `series` is NULL for a steady run. Unless `growing` is NULL, it gets
 * the XDMF file on rank 0, open for further frames. */
PetscErrorCode fvp_output_hdf5(const char *path, const FvpContent *content, const FvpSeries *series,
                               FvpXdmf *growing);

/* Reorders the content if it has polyhedra. */
PetscErrorCode fvp_output_vtu(const char *path, FvpContent *content);
