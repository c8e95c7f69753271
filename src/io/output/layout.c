#include "io/output/layout.h"

#include <string.h>

#include "io/node_count.h"

enum { SPARE_NUMBERS = 23 }; /* a hexahedron's 8 corners become 31 numbers as a polyhedron */

static PetscInt copy_with_ids(const FvpLayout *layout, PetscInt c, PetscInt *nodes) {
  const FvpCells *cells = layout->mesh->cells;
  const PetscInt *from = cells->nodes + cells->node_start[c];
  const PetscInt n = cells->node_start[c + 1] - cells->node_start[c];

  if (fvp_shape_from_count(cells->dim, n) != FVP_POLYHEDRON) {
    for (PetscInt i = 0; i < n; i++) nodes[i] = layout->vertex_ids[from[i]];
    return n;
  }
  memcpy(nodes, from, n * sizeof *nodes);
  for (FvpNodeWalk node = fvp_node_walk(FVP_POLYHEDRON, n, nodes); fvp_node_next(&node);)
    *node.vertex = layout->vertex_ids[*node.vertex];
  return n;
}

static void count_nodes(const void *context, PetscInt c, void *count) {
  const PetscInt *start = context;
  *(PetscInt *)count = start[c + 1] - start[c];
}

static PetscErrorCode pack_nodes(const FvpLayout *layout, PetscInt **start, PetscInt **nodes) {
  const FvpOrder *order = &layout->cells;
  const PetscMPIInt n_ranks = layout->n_ranks;
  PetscInt at = 0;

  FVP_CALLOC(n_ranks + 1, start);
  FVP_ALLOC(layout->mesh->cells->node_start[order->n_items], nodes);
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    for (PetscInt i = order->sent_start[r]; i < order->sent_start[r + 1]; i++)
      at += copy_with_ids(layout, order->sent[i], *nodes + at);
    (*start)[r + 1] = at;
  }
  return 0;
}

static PetscErrorCode add_up(const FvpInbox *counts, PetscInt **start) {
  FVP_CALLOC(counts->n_records + 1, start);
  for (PetscInt i = 0; i < counts->n_records; i++)
    (*start)[i + 1] = (*start)[i] + ((const PetscInt *)counts->records)[i];
  return 0;
}

static PetscErrorCode move_cells(FvpLayout *layout) {
  const FvpOutputField sizes = {.number = FVP_INDEX,
                                .width = 1,
                                .values = layout->mesh->cells->node_start,
                                .compute = count_nodes};
  FVP_OWNED(fvp_inbox_clear) FvpInbox counts = {0}, arrivals = {0};
  FVP_SCOPED PetscInt *start = NULL, *nodes = NULL;
  MPI_Comm comm = layout->mesh->comm;

  PetscCall(fvp_order_move(&layout->cells, &sizes, &counts));
  FVP_TOGETHER(comm, add_up(&counts, &layout->node_start));
  FVP_TOGETHER(comm, pack_nodes(layout, &start, &nodes));
  PetscCall(fvp_exchange_grouped(comm, start, sizeof *nodes, nodes, &arrivals));
  layout->nodes = FVP_TAKE(&arrivals.records);
  return 0;
}

static PetscErrorCode find_extreme_cells(FvpLayout *layout) {
  const PetscInt *start = layout->mesh->cells->node_start;
  PetscInt most[2] = {0, -PETSC_MAX_INT};

  for (PetscInt c = 0; c < layout->mesh->n_owned; c++) {
    most[0] = PetscMax(most[0], start[c + 1] - start[c]);
    most[1] = PetscMax(most[1], start[c] - start[c + 1]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, 2, MPIU_INT, MPI_MAX, layout->mesh->comm));
  layout->most_nodes = most[0];
  layout->least_nodes = -most[1];
  return 0;
}

/* Those that only ghosts have come last, and a field need not have values there. */
static PetscInt count_owned_vertices(const FvpMesh *mesh) {
  PetscInt n = mesh->n_cells == mesh->n_owned ? mesh->cells->n_vertices : 0;

  for (PetscInt c = 0; c < mesh->n_owned && n < mesh->cells->n_vertices; c++)
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);)
      n = PetscMax(n, *node.vertex + 1);
  return n;
}

PetscErrorCode fvp_layout_create(const FvpMesh *mesh, const PetscInt *cell_ids,
                                 const PetscInt *vertex_ids, PetscInt n_vertices,
                                 FvpLayout *layout) {
  *layout = (FvpLayout){.mesh = mesh, .cell_ids = cell_ids, .vertex_ids = vertex_ids};
  PetscCallMPI(MPI_Comm_size(mesh->comm, &layout->n_ranks));
  PetscCall(find_extreme_cells(layout));
  PetscCall(
      fvp_order_create(mesh->comm, mesh->n_owned, cell_ids, mesh->n_global_cells, &layout->cells));
  PetscCall(fvp_order_create(mesh->comm, count_owned_vertices(mesh), vertex_ids, n_vertices,
                             &layout->vertices));
  return layout->cells.sent ? move_cells(layout) : 0;
}

void fvp_layout_clear(FvpLayout *layout) {
  fvp_order_clear(&layout->cells);
  fvp_order_clear(&layout->vertices);
  free(layout->node_start);
  free(layout->nodes);
  *layout = (FvpLayout){0};
}

FvpOutputField fvp_layout_points(const FvpLayout *layout) {
  return (FvpOutputField){"/mesh", "points", FVP_REAL, 3, layout->mesh->cells->vertices, NULL};
}

PetscInt fvp_layout_widen_prism(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  if (shape != FVP_PRISM) return n_nodes;
  const PetscInt corners[8] = {nodes[0], nodes[1], nodes[2], nodes[2],
                               nodes[3], nodes[4], nodes[5], nodes[5]};
  memcpy(nodes, corners, sizeof corners);
  return 8;
}

static PetscInt encode_cell(const FvpLayout *layout, FvpEncoder *encode, PetscInt source,
                            PetscInt *list) {
  PetscInt n;

  if (layout->nodes) {
    n = layout->node_start[source + 1] - layout->node_start[source];
    memcpy(list, layout->nodes + layout->node_start[source], n * sizeof *list);
  } else {
    n = copy_with_ids(layout, source, list);
  }
  return encode ? encode(fvp_shape_from_count(layout->mesh->dim, n), n, list) : n;
}

static PetscErrorCode count_numbers(const FvpLayout *layout, FvpEncoder *encode,
                                    PetscInt64 *count) {
  const PetscInt *start = layout->nodes ? layout->node_start : layout->mesh->cells->node_start;
  FVP_SCOPED PetscInt *list = NULL;

  *count = encode ? 0 : start[layout->cells.n_rows];
  if (!encode) return 0;
  FVP_ALLOC(layout->most_nodes + SPARE_NUMBERS, &list);
  for (PetscInt c = 0; c < layout->cells.n_rows; c++)
    *count += encode_cell(layout, encode, c, list);
  return 0;
}

PetscErrorCode fvp_layout_measure(const FvpLayout *layout, FvpEncoder *encode,
                                  FvpCellLists *lists) {
  PetscInt64 count = 0;

  lists->encode = encode;
  FVP_TOGETHER(layout->mesh->comm, count_numbers(layout, encode, &count));
  return fvp_order_place(layout->mesh->comm, count, &lists->first, &lists->total);
}

static PetscErrorCode write_lists(const FvpLayout *layout, const FvpCellLists *lists,
                                  const FvpSink *sink) {
  const FvpOrder *order = &layout->cells;
  FVP_SCOPED PetscInt *piece = NULL;
  PetscInt64 at = lists->first;

  FVP_ALLOC((size_t)FVP_PIECE_VALUES + layout->most_nodes + SPARE_NUMBERS, &piece);
  for (PetscInt row = 0; row < order->n_rows;) {
    PetscInt n = 0;
    while (row < order->n_rows && n < FVP_PIECE_VALUES)
      n += encode_cell(layout, lists->encode, order->source[row++], piece + n);
    PetscCall(sink->write(sink->target, at, n, piece));
    at += n;
  }
  return 0;
}

PetscErrorCode fvp_layout_write_lists(const FvpLayout *layout, const FvpCellLists *lists,
                                      const FvpSink *sink) {
  return fvp_error_agree(layout->mesh->comm, write_lists(layout, lists, sink));
}

static PetscErrorCode write_ends(const FvpLayout *layout, const FvpCellLists *lists,
                                 const FvpSink *sink) {
  const FvpOrder *order = &layout->cells;
  FVP_SCOPED PetscInt64 *piece = NULL;
  FVP_SCOPED PetscInt *list = NULL;
  PetscInt64 end = lists->first;

  FVP_ALLOC(FVP_PIECE_VALUES, &piece);
  FVP_ALLOC(layout->most_nodes + SPARE_NUMBERS, &list);
  for (PetscInt row = 0; row < order->n_rows;) {
    PetscInt n = 0;
    while (row < order->n_rows && n < FVP_PIECE_VALUES) {
      end += encode_cell(layout, lists->encode, order->source[row++], list);
      piece[n++] = end;
    }
    PetscCall(sink->write(sink->target, order->first + row - n, n, piece));
  }
  return 0;
}

PetscErrorCode fvp_layout_write_ends(const FvpLayout *layout, const FvpCellLists *lists,
                                     const FvpSink *sink) {
  return fvp_error_agree(layout->mesh->comm, write_ends(layout, lists, sink));
}
