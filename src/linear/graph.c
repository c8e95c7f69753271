#include "linear/graph.h"

static int compare_cuts(const void *first, const void *second) {
  const FvpCut *a = first, *b = second;

  if (a->row != b->row) return a->row < b->row ? -1 : 1;
  if (a->far.rank != b->far.rank) return a->far.rank < b->far.rank ? -1 : 1;
  return (a->far.index > b->far.index) - (a->far.index < b->far.index);
}

static void merge_cuts(FvpGraph *graph) {
  PetscInt n = 0;

  if (graph->n_cuts) qsort(graph->cuts, graph->n_cuts, sizeof *graph->cuts, compare_cuts);
  for (PetscInt k = 0; k < graph->n_cuts; k++) {
    if (n && !compare_cuts(graph->cuts + n - 1, graph->cuts + k))
      graph->cuts[n - 1].weight += graph->cuts[k].weight;
    else
      graph->cuts[n++] = graph->cuts[k];
  }
  graph->n_cuts = n;
}

PetscErrorCode fvp_graph_connect(FvpGraph *graph) {
  FVP_SCOPED PetscSFNode *ends = NULL;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(graph->comm, &n_ranks));
  if (n_ranks == 1) return 0;
  merge_cuts(graph);
  FVP_ALLOC(graph->n_cuts, &graph->arrived);
  FVP_ALLOC(graph->n_cuts, &ends);
  for (PetscInt k = 0; k < graph->n_cuts; k++) ends[k] = graph->cuts[k].far;
  PetscCall(PetscSFCreate(graph->comm, &graph->halo));
  return PetscSFSetGraph(graph->halo, graph->n_rows, graph->n_cuts, NULL, PETSC_COPY_VALUES, ends,
                         PETSC_COPY_VALUES);
}

void fvp_graph_clear(FvpGraph *graph) {
  free(graph->start);
  free(graph->edges);
  free(graph->excess);
  free(graph->order);
  free(graph->cuts);
  free(graph->arrived);
  (void)PetscSFDestroy(&graph->halo);
  *graph = (FvpGraph){0};
}

PetscErrorCode fvp_graph_fetch(const FvpGraph *graph, const PetscReal *x) {
  if (!graph->halo) return 0;
  PetscCall(PetscSFBcastBegin(graph->halo, MPIU_REAL, x, graph->arrived, MPI_REPLACE));
  return PetscSFBcastEnd(graph->halo, MPIU_REAL, x, graph->arrived, MPI_REPLACE);
}

void fvp_graph_diagonal(const FvpGraph *graph, PetscReal *diagonal) {
  for (PetscInt i = 0; i < graph->n_rows; i++) diagonal[i] = graph->excess[i];
  for (PetscInt k = 0; k < graph->n_cuts; k++)
    diagonal[graph->cuts[k].row] += graph->cuts[k].weight;
  for (PetscInt k = 0; k < graph->n_rows; k++) {
    const PetscInt i = fvp_graph_row(graph, k);
    for (PetscInt e = graph->start[k]; e < graph->start[k + 1]; e++) {
      diagonal[i] += graph->edges[e].weight;
      diagonal[graph->edges[e].far] += graph->edges[e].weight;
    }
  }
}

PetscErrorCode fvp_graph_multiply(const FvpGraph *graph, const PetscReal *x, PetscReal *y) {
  for (PetscInt k = graph->n_rows; k-- > 0;) {
    const PetscInt i = fvp_graph_row(graph, k);
    const PetscReal own = x[i];
    PetscReal sum = graph->excess[i] * own;
    for (PetscInt e = graph->start[k]; e < graph->start[k + 1]; e++) {
      const FvpEdge edge = graph->edges[e];
      const PetscReal flow = edge.weight * (own - x[edge.far]);
      sum += flow;
      y[edge.far] -= flow;
    }
    y[i] = sum;
  }
  return fvp_graph_add_cuts(graph, x, y);
}

PetscErrorCode fvp_graph_add_cuts(const FvpGraph *graph, const PetscReal *x, PetscReal *y) {
  PetscCall(fvp_graph_fetch(graph, x));
  for (PetscInt k = 0; k < graph->n_cuts; k++)
    y[graph->cuts[k].row] += graph->cuts[k].weight * (x[graph->cuts[k].row] - graph->arrived[k]);
  return 0;
}
