/* The frames of a transient run in an HDF5 file, for those who write and who read them. */
#pragma once

#include "io/hdf5/writer.h"

#define FVP_FRAME_GROUP "/frames/%" PetscInt_FMT
#define FVP_STATE_GROUP "/state" /* frame k's state is its dataset k % 2 */

enum { FVP_FRAME_GROUP_SIZE = 32 };

/* What a file gets beyond a steady run's content. */
typedef struct {
  PetscInt n_frames;
  const PetscReal *times; /* [n_frames] */
  /* Is called on rank 0, before the file is shared. */
  PetscErrorCode (*write)(FvpHdf5Writer *writer, void *context);
  void *context;
} FvpSeries;
