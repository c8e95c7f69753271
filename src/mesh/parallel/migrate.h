/* Sending copies of cells, with their vertices, ids, labels, tags and curvature, to other ranks. */
#pragma once

#include "mesh/layout.h"

/* Cell cells[i] goes to ranks[i]. */
typedef struct {
  PetscInt n_copies;
  PetscInt *cells;
  PetscMPIInt *ranks;
} FvpRoutes;

void fvp_routes_clear(FvpRoutes *routes);

/* Where cells arrive. */
typedef struct {
  FvpCells *cells;      /* they are appended here, by sender and in its order */
  FvpIndexMap vertices; /* from the id to the index of each vertex there that may arrive again */
  PetscInt n_arrived;
  PetscSFNode *origins; /* [n_arrived] the sender of each, and its index there */
} FvpArrivals;

/* Frees all but the cells. */
void fvp_arrivals_clear(FvpArrivals *arrivals);

/* `from` may be arrivals->cells. Collective. */
PetscErrorCode fvp_migrate_cells(MPI_Comm comm, const FvpCells *from, const FvpRoutes *routes,
                                 FvpArrivals *arrivals);
