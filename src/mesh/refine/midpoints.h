/* The vertices that subdivision adds, each known by the vertices that it is the mean of. */
#pragma once

#include "mesh/cells.h"

typedef struct {
  PetscInt parents[8]; /* ids in ascending order, then -1 */
  PetscInt next;       /* the next midpoint of the same first parent, or -1 */
} FvpMidpoint;

/* Midpoint m is vertex coarse->n_vertices + m of the fine cells. */
typedef struct {
  const FvpCells *coarse;
  FvpCells *fine;
  FvpMidpoint *midpoints;
  size_t capacity;
  PetscInt *first; /* [coarse->n_vertices] the first midpoint of each vertex, or -1 */
} FvpMidpoints;

/* `fine` has just the vertices of `coarse`. Borrows both. */
PetscErrorCode fvp_midpoints_start(const FvpCells *coarse, FvpCells *fine, FvpMidpoints *table);
void fvp_midpoints_clear(FvpMidpoints *table);

/* Finds or adds the vertex at the mean of those `corners` whose bits are set in `point`. */
PetscErrorCode fvp_midpoints_find(FvpMidpoints *table, const PetscInt *corners, PetscInt point,
                                  PetscInt *vertex);

/* Gives spread fine cells their vertex ids, equal on all ranks that hold a vertex. Collective. */
PetscErrorCode fvp_midpoints_number(MPI_Comm comm, const FvpMidpoints *table);
