/* Coarsening a graph by merging rows that are strongly joined. */
#pragma once

#include "linear/graph.h"

/* Pairs the rows `n_passes` times over, within each rank. Fills `aggregates` [fine->n_rows], and
 * the all-zero `coarse` with P^T A P, where P copies each aggregate's value to its rows. `diagonal`
 * is the fine graph's, and is spoilt. `fine` must have no `order` yet. Collective. */
PetscErrorCode fvp_coarsen_graph(const FvpGraph *fine, PetscInt n_passes, PetscReal *diagonal,
                                 PetscInt *aggregates, FvpGraph *coarse);
