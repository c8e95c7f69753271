/* A cell travels as a run of integers: a CellHead, its nodes as indices into the vertices sent to
 * the same rank, a side and a label for each tag, and the bytes of its bulges. An inner tag has
 * -1 - side. */
#include "mesh/parallel/migrate.h"

#include <string.h>

#include "base/exchange.h"
#include "mesh/curved/curves.h"

typedef struct {
  PetscInt index, id, root_id, shape, label, n_nodes, n_tags;
  PetscInt form; /* of the curve: twice its order, plus 1 if it is by sides */
  PetscInt n_bulges;
} CellHead;

enum {
  HEAD_LENGTH = sizeof(CellHead) / sizeof(PetscInt),
  BULGE_LENGTH = sizeof(FvpVector) / sizeof(PetscInt)
};

static PetscInt length_of(CellHead head) {
  return HEAD_LENGTH + head.n_nodes + 2 * head.n_tags + BULGE_LENGTH * head.n_bulges;
}

typedef struct {
  FvpVector point;
  PetscInt64 id;
} Vertex;

typedef struct {
  const FvpCells *cells;
  PetscInt *first_tag, *next_tag; /* each cell's tags as a linked list, counted from 1 */
  PetscInt *sent_as;              /* [n_vertices] 1 + the vertex's last position in `vertices` */
  PetscInt *word_start, *vertex_start; /* [n_ranks + 1] */
  PetscInt *words;
  Vertex *vertices;
  size_t word_capacity, vertex_capacity;
} Parcels;

static void clear_parcels(Parcels *parcels) {
  free(parcels->first_tag);
  free(parcels->next_tag);
  free(parcels->sent_as);
  free(parcels->word_start);
  free(parcels->vertex_start);
  free(parcels->words);
  free(parcels->vertices);
}

void fvp_routes_clear(FvpRoutes *routes) {
  free(routes->cells);
  free(routes->ranks);
}

void fvp_arrivals_clear(FvpArrivals *arrivals) {
  fvp_index_map_clear(&arrivals->vertices);
  free(arrivals->origins);
}

static PetscErrorCode pack_cell(Parcels *parcels, PetscMPIInt rank, PetscInt c) {
  const FvpCells *cells = parcels->cells;
  const PetscInt n_nodes = cells->node_start[c + 1] - cells->node_start[c];
  const FvpCurve curve = fvp_curves_get(cells, c);
  CellHead head = {c,
                   cells->cell_ids[c],
                   cells->n_roots ? cells->root_ids[c] : -1,
                   cells->shapes[c],
                   cells->labels[c],
                   n_nodes,
                   0,
                   2 * curve.order + (curve.by_sides ? 1 : 0),
                   curve.n_nodes};
  PetscInt *n_words = parcels->word_start + rank + 1,
           *n_vertices = parcels->vertex_start + rank + 1;

  for (PetscInt t = parcels->first_tag[c]; t; t = parcels->next_tag[t]) head.n_tags++;
  const PetscInt length = length_of(head);
  FVP_REQUIRE(*n_words < PETSC_MAX_INT - length,
              "%s: the mesh is too large to hand out from one rank; partition it first",
              cells->source);
  FVP_RESERVE(*n_words + length, &parcels->word_capacity, &parcels->words);
  FVP_RESERVE(*n_vertices + n_nodes, &parcels->vertex_capacity, &parcels->vertices);

  PetscInt *nodes = parcels->words + *n_words + HEAD_LENGTH, *tags = nodes + n_nodes;
  memcpy(nodes - HEAD_LENGTH, &head, sizeof head);
  memcpy(nodes, cells->nodes + cells->node_start[c], n_nodes * sizeof *nodes);
  for (FvpNodeWalk node = fvp_node_walk(head.shape, n_nodes, nodes); fvp_node_next(&node);) {
    const PetscInt v = *node.vertex;
    if (parcels->sent_as[v] <= parcels->vertex_start[rank]) {
      parcels->vertices[(*n_vertices)++] = (Vertex){cells->vertices[v], cells->vertex_ids[v]};
      parcels->sent_as[v] = *n_vertices;
    }
    *node.vertex = parcels->sent_as[v] - 1 - parcels->vertex_start[rank];
  }
  for (PetscInt t = parcels->first_tag[c]; t; t = parcels->next_tag[t]) {
    const FvpTag *tag = fvp_cells_tag(cells, t - 1);
    *tags++ = t <= cells->n_tags ? tag->side : -1 - tag->side;
    *tags++ = tag->label;
  }
  if (curve.n_nodes) memcpy(tags, curve.bulges, curve.n_nodes * sizeof *curve.bulges);
  *n_words += length;
  return 0;
}

static PetscErrorCode pack(const FvpRoutes *routes, PetscMPIInt n_ranks, Parcels *parcels) {
  FVP_SCOPED PetscInt *first = NULL, *next = NULL; /* each rank's routes, listed like the tags */
  const FvpCells *cells = parcels->cells;

  FVP_CALLOC(cells->n_cells, &parcels->first_tag);
  FVP_ALLOC(fvp_cells_n_all_tags(cells) + 1, &parcels->next_tag);
  FVP_CALLOC(cells->n_vertices, &parcels->sent_as);
  FVP_CALLOC(n_ranks + 1, &parcels->word_start);
  FVP_CALLOC(n_ranks + 1, &parcels->vertex_start);
  FVP_CALLOC(n_ranks, &first);
  FVP_ALLOC(routes->n_copies + 1, &next);
  for (PetscInt t = fvp_cells_n_all_tags(cells); t > 0; t--) {
    PetscInt *first_tag = parcels->first_tag + fvp_cells_tag(cells, t - 1)->cell;
    parcels->next_tag[t] = *first_tag;
    *first_tag = t;
  }
  for (PetscInt i = routes->n_copies; i > 0; i--) {
    next[i] = first[routes->ranks[i - 1]];
    first[routes->ranks[i - 1]] = i;
  }
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    parcels->word_start[r + 1] = parcels->word_start[r];
    parcels->vertex_start[r + 1] = parcels->vertex_start[r];
    for (PetscInt i = first[r]; i; i = next[i])
      PetscCall(pack_cell(parcels, r, routes->cells[i - 1]));
  }
  return 0;
}

/* Adds the new vertices, and replaces each one's id in the inbox with its index. */
static PetscErrorCode unpack_vertices(const FvpInbox *inbox, FvpArrivals *arrivals) {
  FvpCells *cells = arrivals->cells;
  Vertex *vertices = inbox->records;

  FVP_RESIZE(cells->n_vertices + inbox->n_records, &cells->vertex_ids);
  for (PetscInt i = 0; i < inbox->n_records; i++) {
    const PetscInt id = (PetscInt)vertices[i].id;
    PetscInt v = fvp_index_map_find(&arrivals->vertices, id);
    if (v < 0) {
      v = cells->n_vertices;
      cells->vertex_ids[v] = id;
      PetscCall(fvp_cells_add_vertex(cells, vertices[i].point));
      PetscCall(fvp_index_map_set(&arrivals->vertices, id, v));
    }
    vertices[i].id = v;
  }
  return 0;
}

static PetscErrorCode unpack_cell(CellHead head, PetscInt *nodes, const Vertex *vertices,
                                  FvpCells *cells) {
  FVP_SCOPED FvpVector *bulges = NULL; /* aligned, as the words are not */
  const PetscInt *tags = nodes + head.n_nodes, c = cells->n_cells;

  for (FvpNodeWalk node = fvp_node_walk(head.shape, head.n_nodes, nodes); fvp_node_next(&node);)
    *node.vertex = (PetscInt)vertices[*node.vertex].id;
  PetscCall(fvp_cells_add_cell(cells, head.shape, head.n_nodes, nodes, head.label));
  cells->cell_ids[c] = head.id;
  if (cells->n_roots) cells->root_ids[c] = head.root_id;
  for (PetscInt t = 0; t < head.n_tags; t++, tags += 2)
    PetscCall(tags[0] >= 0 ? fvp_cells_add_tag(cells, (FvpTag){c, tags[0], tags[1]})
                           : fvp_cells_add_inner_tag(cells, (FvpTag){c, -1 - tags[0], tags[1]}));
  if (!head.n_bulges) return 0;
  FVP_ALLOC(head.n_bulges, &bulges);
  memcpy(bulges, tags, head.n_bulges * sizeof *bulges);
  return fvp_curves_set(cells, c,
                        (FvpCurve){(int)head.form / 2, head.form % 2 == 1, head.n_bulges, bulges});
}

static PetscErrorCode unpack(const FvpInbox *words, const FvpInbox *vertices, PetscMPIInt n_ranks,
                             FvpArrivals *arrivals) {
  const PetscInt most_cells = words->n_records / (HEAD_LENGTH + 3);

  PetscCall(unpack_vertices(vertices, arrivals));
  FVP_RESIZE(arrivals->cells->n_cells + most_cells, &arrivals->cells->cell_ids);
  if (arrivals->cells->n_roots)
    FVP_RESIZE(arrivals->cells->n_cells + most_cells, &arrivals->cells->root_ids);
  FVP_RESIZE(arrivals->n_arrived + most_cells, &arrivals->origins);
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    for (PetscInt at = words->start[r]; at < words->start[r + 1];) {
      PetscInt *run = (PetscInt *)words->records + at;
      CellHead head;
      memcpy(&head, run, sizeof head);
      PetscCall(unpack_cell(head, run + HEAD_LENGTH,
                            (const Vertex *)vertices->records + vertices->start[r],
                            arrivals->cells));
      arrivals->origins[arrivals->n_arrived++] = (PetscSFNode){r, head.index};
      at += length_of(head);
    }
  }
  return 0;
}

PetscErrorCode fvp_migrate_cells(MPI_Comm comm, const FvpCells *from, const FvpRoutes *routes,
                                 FvpArrivals *arrivals) {
  FVP_OWNED(clear_parcels) Parcels parcels = {.cells = from};
  FVP_OWNED(fvp_inbox_clear) FvpInbox words = {0}, vertices = {0};
  PetscMPIInt n_ranks;
  PetscInt n_roots;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  PetscCallMPI(MPI_Allreduce(&from->n_roots, &n_roots, 1, MPIU_INT, MPI_MAX, comm));
  arrivals->cells->n_roots = n_roots;
  FVP_TOGETHER(comm, pack(routes, n_ranks, &parcels));
  PetscCall(
      fvp_exchange_grouped(comm, parcels.word_start, sizeof(PetscInt), parcels.words, &words));
  PetscCall(fvp_exchange_grouped(comm, parcels.vertex_start, sizeof(Vertex), parcels.vertices,
                                 &vertices));
  FVP_TOGETHER(comm, unpack(&words, &vertices, n_ranks, arrivals));
  return 0;
}
