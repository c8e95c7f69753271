/* Islands: parts that conduct so much better than whatever ties them to a level that a matrix in
 * double precision cannot tell them from floating bodies. Copper in a polymer is one.
 *
 * The *tie* of a cell is the poorest conductivity on its best path to a value, a convective face, a
 * sink or an anchor. The cell is in an island if its own k is over 1e9 times its tie. Each island
 * is then *anchored* at its best cell, and the search repeats, since islands may hold islands. */
#pragma once

#include "solver/bodies/bodies.h"

/* All zeros is empty. */
typedef struct {
  const FvpBodies *bodies;
  PetscReal *k;     /* [n_cells] the mean of each tensor's diagonal; NULL if no island can be */
  PetscReal *holds; /* [n_cells] what holds the cell itself, as a conductivity */
  unsigned char *anchored; /* [n_levels] so far; floating bodies are from the start */

  FvpComponents islands; /* of the last search */
  PetscReal *scales;     /* [n_cells] take k in them down to 1e9 times the tie */
} FvpIslandSearch;

/* These are collective. */
PetscErrorCode fvp_islands_begin(const FvpBodies *bodies, FvpIslandSearch *search);
PetscErrorCode fvp_islands_find(FvpIslandSearch *search);
PetscErrorCode fvp_islands_anchor(FvpIslandSearch *search);

void fvp_islands_clear(FvpIslandSearch *search);
