/* A graph as one of PETSc's matrices. */
#include "linear/graph.h"

typedef struct {
  PetscInt *start, *end; /* [n_rows + 1], [n_rows] */
  PetscInt *columns;
  PetscReal *values;
} Rows;

static void clear_rows(Rows *rows) {
  free(rows->start);
  free(rows->end);
  free(rows->columns);
  free(rows->values);
}

static PetscErrorCode make_room(const FvpGraph *graph, Rows *rows) {
  const PetscInt n = graph->n_rows;

  FVP_CALLOC(n + 1, &rows->start);
  FVP_ALLOC(n, &rows->end);
  for (PetscInt e = 0; e < graph->start[n]; e++) rows->start[graph->edges[e].far + 1]++;
  for (PetscInt k = 0; k < graph->n_cuts; k++) rows->start[graph->cuts[k].row + 1]++;
  for (PetscInt k = 0; k < n; k++)
    rows->start[fvp_graph_row(graph, k) + 1] += graph->start[k + 1] - graph->start[k];
  for (PetscInt i = 0; i < n; i++) {
    rows->start[i + 1] += rows->start[i] + 1;
    rows->end[i] = rows->start[i];
  }
  FVP_ALLOC(rows->start[n], &rows->columns);
  FVP_ALLOC(rows->start[n], &rows->values);
  return 0;
}

static void put(Rows *rows, PetscInt i, PetscInt column, PetscReal value) {
  rows->columns[rows->end[i]] = column;
  rows->values[rows->end[i]++] = value;
}

/* Sorts each row, and sums the entries of one column. */
static PetscErrorCode merge(PetscInt n_rows, Rows *rows) {
  PetscInt n = 0;

  for (PetscInt i = 0; i < n_rows; i++) {
    const PetscInt first = rows->start[i];
    PetscCall(PetscSortIntWithScalarArray(rows->end[i] - first, rows->columns + first,
                                          rows->values + first));
    rows->start[i] = n;
    for (PetscInt k = first; k < rows->end[i]; k++) {
      if (k > first && rows->columns[k] == rows->columns[n - 1]) {
        rows->values[n - 1] += rows->values[k];
      } else {
        rows->columns[n] = rows->columns[k];
        rows->values[n++] = rows->values[k];
      }
    }
  }
  rows->start[n_rows] = n;
  return 0;
}

/* `firsts` [n_ranks] is where each rank's rows begin. */
static PetscErrorCode list_rows(const FvpGraph *graph, const PetscInt *firsts, PetscInt first,
                                Rows *rows) {
  FVP_SCOPED PetscReal *diagonal = NULL;

  FVP_ALLOC(graph->n_rows, &diagonal);
  fvp_graph_diagonal(graph, diagonal);
  PetscCall(make_room(graph, rows));
  for (PetscInt k = 0; k < graph->n_rows; k++) {
    const PetscInt i = fvp_graph_row(graph, k);
    put(rows, i, first + i, diagonal[i]);
    for (PetscInt e = graph->start[k]; e < graph->start[k + 1]; e++) {
      put(rows, i, first + graph->edges[e].far, -graph->edges[e].weight);
      put(rows, graph->edges[e].far, first + i, -graph->edges[e].weight);
    }
  }
  for (PetscInt k = 0; k < graph->n_cuts; k++) {
    const FvpCut *cut = graph->cuts + k;
    put(rows, cut->row, firsts[cut->far.rank] + cut->far.index, -cut->weight);
  }
  return merge(graph->n_rows, rows);
}

PetscErrorCode fvp_graph_assemble(const FvpGraph *graph, Mat *matrix) {
  FVP_OWNED(PetscLayoutDestroy) PetscLayout layout = NULL;
  FVP_OWNED(clear_rows) Rows rows = {0};
  const PetscInt *firsts;
  PetscInt first;

  PetscCall(PetscLayoutCreateFromSizes(graph->comm, graph->n_rows, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRanges(layout, &firsts));
  PetscCall(PetscLayoutGetRange(layout, &first, NULL));
  FVP_TOGETHER(graph->comm, list_rows(graph, firsts, first, &rows));
  PetscCall(MatCreate(graph->comm, matrix));
  PetscCall(MatSetLayouts(*matrix, layout, layout));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocationCSR(*matrix, rows.start, rows.columns, rows.values));
  PetscCall(MatMPIAIJSetPreallocationCSR(*matrix, rows.start, rows.columns, rows.values));
  return MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
}

static PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
  const FvpGraph *graph;
  const PetscReal *x;
  PetscReal *y;

  PetscCall(MatShellGetContext(matrix, &graph));
  PetscCall(VecGetArrayRead(from, &x));
  PetscCall(VecGetArrayWrite(to, &y));
  PetscCall(fvp_graph_multiply(graph, x, y));
  PetscCall(VecRestoreArrayWrite(to, &y));
  return VecRestoreArrayRead(from, &x);
}

PetscErrorCode fvp_graph_wrap(const FvpGraph *graph, Mat *matrix) {
  PetscCall(MatCreateShell(graph->comm, graph->n_rows, graph->n_rows, PETSC_DETERMINE,
                           PETSC_DETERMINE, (void *)graph, matrix));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))multiply));
  return MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
}
