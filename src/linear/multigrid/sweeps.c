#include "linear/multigrid/sweeps.h"

#include "base/inline.h"
#include "linear/multigrid/schedule.h"

typedef enum { DOWN, UP, PRODUCT, ENERGY } Job;

/* How many edges and rows ahead the sweep fetches its lists, and the reals in a cache line. */
enum { EDGES_AHEAD = 128, ROWS_AHEAD = 256, LINE = 8 };

typedef struct {
  const PetscInt *start, *order, *aggregates;
  const FvpEdge *edges;
  const PetscReal *diagonal; /* its inverse for a sweep, and else its excess */
  const PetscReal *b;        /* what the job reads: the right side, or a direction */
  PetscReal *x, *coarse;
  ptrdiff_t n_rows;
  PetscReal energy;
} Sweep;

/* What is left in a row after the sweep is the pull of its lower neighbours. */
FVP_INLINE void row_down(Sweep *sweep, PetscInt i, const FvpEdge *edges, PetscInt degree) {
  PetscReal sum = sweep->b[i];

  for (PetscInt e = 0; e < degree; e++) sum += edges[e].weight * sweep->x[edges[e].far];
  const PetscReal value = sweep->x[i] = sum * sweep->diagonal[i];
  for (PetscInt e = 0; e < degree; e++)
    sweep->coarse[sweep->aggregates[edges[e].far]] += edges[e].weight * value;
}

/* x[i] already holds the effect of b and of the higher rows' old values, so only their corrections
 * and the lower rows' new values are added. */
FVP_INLINE void row_up(Sweep *sweep, PetscInt i, const FvpEdge *edges, PetscInt degree) {
  PetscReal sum = 0;

  for (PetscInt e = 0; e < degree; e++)
    sum += edges[e].weight * sweep->coarse[sweep->aggregates[edges[e].far]];
  const PetscReal value = sweep->x[i] += sum * sweep->diagonal[i];
  for (PetscInt e = 0; e < degree; e++)
    sweep->x[edges[e].far] += edges[e].weight * sweep->diagonal[edges[e].far] * value;
}

/* As fvp_graph_multiply(), or only the energy b . A b. */
FVP_INLINE void row_product(const Job job, Sweep *sweep, PetscInt i, const FvpEdge *edges,
                            PetscInt degree) {
  const PetscReal own = sweep->b[i];
  PetscReal sum = sweep->diagonal[i] * own, energy = sum * own;

  for (PetscInt e = 0; e < degree; e++) {
    const PetscReal difference = own - sweep->b[edges[e].far], flow = edges[e].weight * difference;
    energy += flow * difference;
    sum += flow;
    if (job == PRODUCT) sweep->x[edges[e].far] -= flow;
  }
  if (job == PRODUCT)
    sweep->x[i] = sum;
  else
    sweep->energy += energy;
}

/* The rows of a window come in no order that the processor can follow, so the sweep fetches the
 * next window's values in theirs. */
FVP_INLINE void fetch_ahead(const Job job, const Sweep *sweep, ptrdiff_t k) {
  const ptrdiff_t way = job == UP ? 1 : -1, next = k + way * FVP_SCHEDULE_WINDOW;

  if (next < 0 || next >= sweep->n_rows) return;
  __builtin_prefetch(sweep->start + k + way * ROWS_AHEAD);
  __builtin_prefetch(sweep->order + k + way * ROWS_AHEAD);
  if (job <= UP) __builtin_prefetch(sweep->aggregates + next);
  __builtin_prefetch(sweep->diagonal + next);
  if (job != ENERGY) __builtin_prefetch(sweep->x + next);
  if (job != UP) __builtin_prefetch(sweep->b + next);
}

/* Sweeps from place k while the rows have this degree, and returns the next place. */
FVP_INLINE ptrdiff_t sweep_run(const Job job, const PetscInt degree, Sweep *sweep, ptrdiff_t k) {
  const ptrdiff_t way = job == UP ? 1 : -1, end = job == UP ? sweep->n_rows : -1;

  do {
    const FvpEdge *edges = sweep->edges + sweep->start[k];
    __builtin_prefetch(edges + way * EDGES_AHEAD);
    if (k % LINE == 0) fetch_ahead(job, sweep, k);
    if (job == UP)
      row_up(sweep, sweep->order[k], edges, degree);
    else if (job == DOWN)
      row_down(sweep, sweep->order[k], edges, degree);
    else
      row_product(job, sweep, sweep->order[k], edges, degree);
    k += way;
  } while (k != end && sweep->start[k + 1] - sweep->start[k] == degree);
  return k;
}

/* With the degree a constant, the loops over edges unroll. */
FVP_INLINE void sweep_rows(const Job job, Sweep *sweep) {
  for (ptrdiff_t k = job == UP ? 0 : sweep->n_rows - 1; k >= 0 && k < sweep->n_rows;) {
    const PetscInt degree = sweep->start[k + 1] - sweep->start[k];
    switch (degree) {
      /* clang-format off */
    case 0: k = sweep_run(job, 0, sweep, k); break;
    case 1: k = sweep_run(job, 1, sweep, k); break;
    case 2: k = sweep_run(job, 2, sweep, k); break;
    case 3: k = sweep_run(job, 3, sweep, k); break;
    case 4: k = sweep_run(job, 4, sweep, k); break;
    case 5: k = sweep_run(job, 5, sweep, k); break;
    case 6: k = sweep_run(job, 6, sweep, k); break;
    default: k = sweep_run(job, degree, sweep, k);
      /* clang-format on */
    }
  }
}

static Sweep sweep_of(const FvpLevel *level, const PetscReal *b, PetscReal *x, PetscReal *coarse) {
  const FvpGraph *graph = &level->graph;

  return (Sweep){graph->start,
                 graph->order,
                 level->aggregates,
                 graph->edges,
                 level->inverse,
                 b,
                 x,
                 coarse,
                 graph->n_rows,
                 0};
}

PetscErrorCode fvp_sweep_down(const FvpLevel *level, const PetscReal *b, PetscReal *x) {
  const FvpGraph *graph = &level->graph;
  Sweep sweep = sweep_of(level, b, x, level->coarse->right_side);

  PetscCall(PetscArrayzero(sweep.coarse, level->coarse->graph.n_rows));
  sweep_rows(DOWN, &sweep);
  PetscCall(fvp_graph_fetch(graph, x));
  for (PetscInt k = 0; k < graph->n_cuts; k++)
    sweep.coarse[sweep.aggregates[graph->cuts[k].row]] += graph->cuts[k].weight * graph->arrived[k];
  return 0;
}

PetscErrorCode fvp_sweep_up(const FvpLevel *level, PetscReal *x) {
  const FvpGraph *graph = &level->graph;
  Sweep sweep = sweep_of(level, NULL, x, level->coarse->solution);

  for (PetscInt k = 0; k < graph->n_cuts; k++) {
    const PetscInt i = graph->cuts[k].row;
    level->outgoing[i] = x[i] + sweep.coarse[sweep.aggregates[i]];
  }
  PetscCall(fvp_graph_fetch(graph, level->outgoing));
  for (PetscInt k = 0; k < graph->n_cuts; k++) {
    const PetscInt i = graph->cuts[k].row;
    x[i] += level->inverse[i] * graph->cuts[k].weight * graph->arrived[k];
  }
  sweep_rows(UP, &sweep);
  return 0;
}

PetscErrorCode fvp_sweep_product(const FvpLevel *level, const PetscReal *x, PetscReal *product) {
  Sweep sweep = sweep_of(level, x, product, NULL);

  sweep.diagonal = level->graph.excess;
  sweep_rows(PRODUCT, &sweep);
  return fvp_graph_add_cuts(&level->graph, x, product);
}

PetscErrorCode fvp_sweep_energy(const FvpLevel *level, const PetscReal *x, PetscReal *energy) {
  const FvpGraph *graph = &level->graph;
  Sweep sweep = sweep_of(level, x, NULL, NULL);

  sweep.diagonal = graph->excess;
  sweep_rows(ENERGY, &sweep);
  *energy = sweep.energy;
  PetscCall(fvp_graph_fetch(graph, x));
  for (PetscInt k = 0; k < graph->n_cuts; k++) {
    const PetscReal difference = x[graph->cuts[k].row] - graph->arrived[k];
    *energy += 0.5 * graph->cuts[k].weight * difference * difference;
  }
  return 0;
}
