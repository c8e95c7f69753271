/* The table of results in an HDF5 file. A row's place follows from its key:
 *
 *   no kind, or "phi"     the attribute ITEM of /solution
 *   a kind and no name    the dataset /KIND/ITEM, where each dot in the kind opens a group
 *   a kind and a name     a row of /KIND/ITEM, or of /KIND/value, beside one of /KIND/name
 *
 * and its band is a row of /bands/band, beside one of /bands/path. Times are left out. */
#pragma once

#include "io/hdf5/writer.h"
#include "mesh/groups.h"
#include "results/table.h"

/* /regions/name begins with the `regions`, since the field "region" counts in them. */
PetscErrorCode fvp_results_write(FvpHdf5Writer *writer, const FvpResults *results,
                                 const FvpGroups *regions);
