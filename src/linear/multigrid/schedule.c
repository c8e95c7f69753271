/* In a mesh's own order each row waits for the one before, and has a number of edges that the
 * processor cannot foresee. So within a window, rows are sorted by their depth, the longest chain
 * of lower neighbours that leads to them; and then by their number of edges. */
#include "linear/multigrid/schedule.h"

#include <string.h>

/* Higher degrees are sorted as one. */
enum { WINDOW = FVP_SCHEDULE_WINDOW, N_DEGREES = 12 };

typedef struct {
  PetscInt keys[WINDOW + 1]; /* the last takes the edges that leave the window */
  PetscInt next[WINDOW * N_DEGREES + 1];
} Sorter;

/* Orders the rows from `first` to `end`. */
static void sort_window(const FvpGraph *graph, PetscInt first, PetscInt end, Sorter *sorter) {
  PetscInt *keys = sorter->keys, *next = sorter->next, deepest = 0;

  memset(keys, 0, sizeof sorter->keys);
  for (PetscInt i = first; i < end; i++) {
    const PetscInt depth = keys[i - first], degree = graph->start[i + 1] - graph->start[i];
    for (PetscInt e = graph->start[i]; e < graph->start[i + 1]; e++) {
      PetscInt *far = keys + PetscMin(graph->edges[e].far - first, WINDOW);
      *far = PetscMax(*far, depth + 1);
    }
    deepest = PetscMax(deepest, depth);
    keys[i - first] = depth * N_DEGREES + PetscMin(degree, N_DEGREES - 1);
  }
  const PetscInt n_keys = (deepest + 1) * N_DEGREES;
  memset(next, 0, (n_keys + 1) * sizeof *next);
  for (PetscInt i = first; i < end; i++) next[keys[i - first] + 1]++;
  for (PetscInt key = 0; key < n_keys; key++) next[key + 1] += next[key];
  for (PetscInt i = first; i < end; i++) graph->order[first + next[keys[i - first]]++] = i;
}

PetscErrorCode fvp_schedule_rows(FvpGraph *graph) {
  FVP_SCOPED Sorter *sorter = NULL;
  FVP_SCOPED PetscInt *start = NULL;
  FVP_SCOPED FvpEdge *edges = NULL;
  size_t capacity = 0;

  FVP_ALLOC(1, &sorter);
  FVP_ALLOC(WINDOW + 1, &start);
  FVP_ALLOC(graph->n_rows, &graph->order);
  for (PetscInt first = 0; first < graph->n_rows; first += WINDOW) {
    const PetscInt end = PetscMin(first + WINDOW, graph->n_rows), base = graph->start[first];
    sort_window(graph, first, end, sorter);
    FVP_RESERVE(graph->start[end] - base + 1, &capacity, &edges);
    PetscCall(PetscArraycpy(edges, graph->edges + base, graph->start[end] - base));
    PetscCall(PetscArraycpy(start, graph->start + first, end - first + 1));
    for (PetscInt k = first, to = base; k < end; k++) {
      const PetscInt *range = start + (graph->order[k] - first);
      graph->start[k] = to;
      for (PetscInt e = range[0]; e < range[1]; e++) graph->edges[to++] = edges[e - base];
    }
  }
  return 0;
}
