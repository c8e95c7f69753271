/* Aggregation multigrid for the fine levels of a two-point matrix, over hypre for the coarse ones.
 *
 * hypre alone converges in about as many cycles, but its set-up and its cycles each take several
 * times as long: it cannot use the symmetry, or that aggregates need no interpolation matrix. It
 * takes over where the levels are small, which on many ranks is where communication matters, and
 * wherever aggregation stalls. The cycle is not linear, so it needs a flexible Krylov method. */
#pragma once

#include "linear/graph.h"
#include "linear/library_solver.h"

typedef struct FvpLevel FvpLevel;

struct FvpLevel {
  FvpGraph graph;
  FvpLevel *coarse;        /* NULL on the last level */
  FvpLibrarySolver bottom; /* on the last level */
  PetscInt *aggregates;    /* [n_rows] rows of the coarse level */
  PetscReal *inverse;      /* [n_rows] of the diagonal */
  PetscReal *outgoing;     /* [n_rows] what other ranks fetch; NULL on one rank */

  /* [n_rows] each, on all levels but the first */
  PetscReal *right_side, *solution, *product, *second;
};

/* Takes over the graph. Collective. */
PetscErrorCode fvp_multigrid_create(FvpGraph *graph, FvpLevel **top);
void fvp_multigrid_destroy(FvpLevel **top);

/* One cycle for A x = b, from x = 0. Collective. */
PetscErrorCode fvp_multigrid_cycle(const FvpLevel *level, const PetscReal *b, PetscReal *x);

/* The bytes that one cycle moves on this rank, above the last level. */
double fvp_multigrid_bytes(const FvpLevel *top);
