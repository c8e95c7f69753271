/* The band of a value known on any number of meshes. Three meshes fit any power law, and so cannot
 * show their own scatter. After Eca and Hoekstra, J. Comput. Phys. 262, 104 (2014), all levels are
 * fitted by least squares, and the band widens wherever the data give cause for doubt. */
#pragma once

#include "run/study/extrapolation.h"

typedef struct {
  PetscInt n_levels;           /* 3 or more */
  const PetscReal *h, *values; /* [n_levels] the finest first */
  PetscReal noise;             /* a change no larger than this means nothing */
  PetscReal formal_order;
  PetscBool similar; /* the meshes are one pattern at several sizes, so their errors are too */
} FvpLevels;

/* The extrapolation from the three finest levels, with a band that is at least as wide. */
FvpExtrapolation fvp_band_estimate(const FvpLevels *levels);
