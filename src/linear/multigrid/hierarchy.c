#include "linear/multigrid/coarsen.h"
#include "linear/multigrid/multigrid.h"
#include "linear/multigrid/schedule.h"

/* A cycle visits each level twice as often as the one above, so a level must be smaller by well
 * over two. */
static const PetscReal least_ratio = 2.5;

/* Aggregates have about four rows on the mesh and eight below it: larger ones there cost no
 * iterations. hypre takes over from this many rows a rank. */
enum { FIRST_PASSES = 2, LATER_PASSES = 3, BOTTOM_ROWS = 4000 };

static PetscErrorCode count_rows(const FvpGraph *graph, PetscReal *per_rank) {
  PetscMPIInt n_ranks;
  PetscInt n_rows;

  PetscCallMPI(MPI_Comm_size(graph->comm, &n_ranks));
  PetscCallMPI(MPI_Allreduce(&graph->n_rows, &n_rows, 1, MPIU_INT, MPI_SUM, graph->comm));
  *per_rank = (PetscReal)n_rows / n_ranks;
  return 0;
}

static PetscErrorCode add_level(FvpLevel *level, PetscInt n_passes) {
  FVP_SCOPED PetscReal *diagonal = NULL;
  const PetscInt n = level->graph.n_rows;

  FVP_ALLOC(n, &diagonal);
  FVP_ALLOC(n, &level->inverse);
  FVP_ALLOC(n, &level->aggregates);
  if (level->graph.halo) FVP_ALLOC(n, &level->outgoing);
  fvp_graph_diagonal(&level->graph, diagonal);
  for (PetscInt i = 0; i < n; i++) level->inverse[i] = 1 / diagonal[i];
  FVP_CALLOC(1, &level->coarse);
  FvpLevel *coarse = level->coarse;
  PetscCall(
      fvp_coarsen_graph(&level->graph, n_passes, diagonal, level->aggregates, &coarse->graph));
  PetscReal **vectors[] = {&coarse->right_side, &coarse->solution, &coarse->product,
                           &coarse->second};
  for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
    FVP_ALLOC(coarse->graph.n_rows, vectors[v]);
  return fvp_schedule_rows(&level->graph);
}

PetscErrorCode fvp_multigrid_create(FvpGraph *graph, FvpLevel **top) {
  FVP_OWNED(fvp_multigrid_destroy) FvpLevel *first = NULL;
  const FvpMethod method = {.prefix = "mg_coarse_", .ksp_type = KSPPREONLY, .pc_type = PCHYPRE};
  PetscReal n_rows, n_above = INFINITY;

  FVP_CALLOC(1, &first);
  first->graph = *graph;
  *graph = (FvpGraph){0};
  FvpLevel *level = first;
  PetscCall(count_rows(&level->graph, &n_rows));
  while (n_rows > BOTTOM_ROWS && n_above > least_ratio * n_rows) {
    PetscCall(add_level(level, level == first ? FIRST_PASSES : LATER_PASSES));
    level = level->coarse;
    n_above = n_rows;
    PetscCall(count_rows(&level->graph, &n_rows));
  }
  PetscCall(fvp_library_solver_create(&level->graph, method, &level->bottom));
  *top = FVP_TAKE(&first);
  return 0;
}

void fvp_multigrid_destroy(FvpLevel **top) {
  while (*top) {
    FvpLevel *level = *top;
    *top = level->coarse;
    fvp_library_solver_clear(&level->bottom);
    fvp_graph_clear(&level->graph);
    free(level->aggregates);
    free(level->inverse);
    free(level->outgoing);
    free(level->right_side);
    free(level->solution);
    free(level->product);
    free(level->second);
    free(level);
  }
}
