/* A two-point matrix as a weighted graph:
 *   (A x)[i] = excess[i] x[i] + sum over i's edges of weight (x[i] - x[j]).
 * Weights are in single precision, which is ample for a preconditioner, and the form keeps the row
 * sums exact. */
#pragma once

#include <petscmat.h>
#include <petscsf.h>

#include "base/memory.h"

typedef struct {
  PetscInt far; /* the higher of its two rows */
  float weight;
} FvpEdge;

/* An edge to another rank's row. Both ranks list it. */
typedef struct {
  PetscInt row;
  PetscSFNode far;
  PetscReal weight;
} FvpCut;

/* All zeros is empty. */
typedef struct {
  MPI_Comm comm;
  PetscInt n_rows;
  PetscInt *start;   /* [n_rows + 1] into edges, for the rows in `order` */
  FvpEdge *edges;    /* each under its lower row; a pair of rows may have several */
  PetscReal *excess; /* [n_rows] */
  PetscInt *order;   /* [n_rows] see fvp_graph_row(); NULL for the rows' own order */

  PetscInt n_cuts;
  FvpCut *cuts;       /* [n_cuts] */
  PetscSF halo;       /* roots are rows, and leaves are cuts; NULL on one rank */
  PetscReal *arrived; /* [n_cuts] what fvp_graph_fetch() brought */
} FvpGraph;

/* The row whose edges begin at start[k]. Each row comes before its higher neighbours. */
static inline PetscInt fvp_graph_row(const FvpGraph *graph, PetscInt k) {
  return graph->order ? graph->order[k] : k;
}

/* Merges repeated cuts and makes the halo. Collective. */
PetscErrorCode fvp_graph_connect(FvpGraph *graph);
void fvp_graph_clear(FvpGraph *graph);

/* Brings the value of `x` at the far end of each cut. Collective. */
PetscErrorCode fvp_graph_fetch(const FvpGraph *graph, const PetscReal *x);

void fvp_graph_diagonal(const FvpGraph *graph, PetscReal *diagonal);

/* y = A x. Collective. */
PetscErrorCode fvp_graph_multiply(const FvpGraph *graph, const PetscReal *x, PetscReal *y);

/* Adds to y the part of A x that the cuts make. Collective. */
PetscErrorCode fvp_graph_add_cuts(const FvpGraph *graph, const PetscReal *x, PetscReal *y);

/* A as a sparse matrix of PETSc's. Collective. */
PetscErrorCode fvp_graph_assemble(const FvpGraph *graph, Mat *matrix);

/* A as a matrix that only multiplies, and borrows the graph. Collective. */
PetscErrorCode fvp_graph_wrap(const FvpGraph *graph, Mat *matrix);
