#include "mesh/parallel/renumber.h"

#include <stdint.h>
#include <string.h>

#include "mesh/geometry/frame.h"

enum { AXIS_BITS = 21, RADIX_BITS = 11, RADIX = 1 << RADIX_BITS };

/* Puts two zeros after each of the low AXIS_BITS bits. */
static uint64_t spread_bits(uint64_t bits) {
  bits = (bits | bits << 32) & 0x1f00000000ffffU;
  bits = (bits | bits << 16) & 0x1f0000ff0000ffU;
  bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
  return (bits | bits << 2) & 0x1249249249249249U;
}

static uint64_t morton_key(const FvpCells *cells, PetscInt c, FvpVector lower, PetscReal size) {
  const PetscReal top = (1 << AXIS_BITS) - 1;
  FvpVector sum = {0, 0, 0};
  PetscInt n = 0;
  uint64_t key = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node); n++)
    sum = fvp_add(sum, fvp_subtract(cells->vertices[*node.vertex], lower));
  sum = fvp_scale(top / (size * n), sum);
  for (PetscInt i = 0; i < 3; i++) {
    const PetscReal at = fvp_component(sum, i);
    key |= spread_bits(at > 0 ? (uint64_t)PetscMin(at, top) : 0) << (i + 1);
  }
  return key;
}

/* A stable radix sort on the bits from `lowest` up. */
static PetscErrorCode sort_keys(PetscInt n, int lowest, uint64_t **keys) {
  FVP_SCOPED uint64_t *spare = NULL;

  FVP_ALLOC(n, &spare);
  for (int shift = lowest; shift < 64; shift += RADIX_BITS) {
    PetscInt start[RADIX + 1] = {0};
    uint64_t *from = *keys;
    for (PetscInt i = 0; i < n; i++) start[(from[i] >> shift) % RADIX + 1]++;
    for (int d = 0; d < RADIX; d++) start[d + 1] += start[d];
    for (PetscInt i = 0; i < n; i++) spare[start[(from[i] >> shift) % RADIX]++] = from[i];
    *keys = spare;
    spare = from;
  }
  return 0;
}

/* Fills cell_ids with the cells in the order of the curve. */
static PetscErrorCode order_cells(FvpCells *cells) {
  FVP_SCOPED uint64_t *keys = NULL; /* the curve in the upper bits, the cell in the lower */
  FvpVector lower, upper;
  int index_bits = 64 - 4 * RADIX_BITS;

  while ((uint64_t)cells->n_cells >> index_bits) index_bits++;
  const uint64_t index_mask = ((uint64_t)1 << index_bits) - 1;
  fvp_frame_bounds(cells, &lower, &upper);
  const FvpVector extent = fvp_subtract(upper, lower);
  const PetscReal size = PetscMax(extent.x, PetscMax(extent.y, extent.z));

  FVP_ALLOC(cells->n_cells, &keys);
  for (PetscInt c = 0; c < cells->n_cells; c++)
    keys[c] = (morton_key(cells, c, lower, size) & ~index_mask) | (uint64_t)c;
  PetscCall(sort_keys(cells->n_cells, index_bits, &keys));
  FVP_RESIZE(cells->n_cells, &cells->cell_ids);
  for (PetscInt c = 0; c < cells->n_cells; c++)
    cells->cell_ids[c] = (PetscInt)(keys[c] & index_mask);
  return 0;
}

static void swap_arrays(void *a, void *b) {
  void *first = FVP_TAKE(a), *second = FVP_TAKE(b);
  memcpy(a, &second, sizeof second);
  memcpy(b, &first, sizeof first);
}

static PetscErrorCode permute_cells(FvpCells *cells) {
  FVP_SCOPED PetscInt *start = NULL, *nodes = NULL, *labels = NULL, *position = NULL;
  FVP_SCOPED unsigned char *shapes = NULL;
  const PetscInt n = cells->n_cells;

  FVP_CALLOC(n + 1, &start);
  FVP_ALLOC(cells->node_start[n], &nodes);
  FVP_ALLOC(n, &labels);
  FVP_ALLOC(n, &shapes);
  FVP_ALLOC(n, &position);
  for (PetscInt c = 0; c < n; c++) {
    const PetscInt old = cells->cell_ids[c];
    start[c + 1] = start[c] + cells->node_start[old + 1] - cells->node_start[old];
    labels[c] = cells->labels[old];
    shapes[c] = cells->shapes[old];
    position[old] = c;
  }
  for (PetscInt old = 0; old < n; old++)
    for (PetscInt i = cells->node_start[old], to = start[position[old]];
         i < cells->node_start[old + 1]; i++)
      nodes[to++] = cells->nodes[i];
  for (PetscInt t = 0; t < fvp_cells_n_all_tags(cells); t++)
    fvp_cells_tag(cells, t)->cell = position[fvp_cells_tag(cells, t)->cell];
  swap_arrays(&cells->node_start, &start);
  swap_arrays(&cells->nodes, &nodes);
  swap_arrays(&cells->labels, &labels);
  swap_arrays(&cells->shapes, &shapes);
  return 0;
}

static PetscErrorCode permute_curves(FvpCells *cells) {
  FVP_SCOPED struct FvpCurveEntry *entries = NULL;
  FvpCurves *curves = &cells->curves;

  if (!curves->n_cells) return 0;
  FVP_CALLOC(cells->n_cells, &entries);
  for (PetscInt c = 0; c < cells->n_cells; c++)
    if (cells->cell_ids[c] < curves->n_cells) entries[c] = curves->entries[cells->cell_ids[c]];
  swap_arrays(&curves->entries, &entries);
  curves->entry_capacity = curves->n_cells = cells->n_cells;
  return 0;
}

static PetscErrorCode permute_roots(FvpCells *cells) {
  FVP_SCOPED PetscInt *root_ids = NULL;

  if (!cells->n_roots) return 0;
  FVP_ALLOC(cells->n_cells, &root_ids);
  for (PetscInt c = 0; c < cells->n_cells; c++) root_ids[c] = cells->root_ids[cells->cell_ids[c]];
  swap_arrays(&cells->root_ids, &root_ids);
  return 0;
}

static PetscErrorCode permute_vertices(FvpCells *cells) {
  FVP_SCOPED PetscInt *number = NULL; /* [old vertices] the new index plus one; 0 if unused */
  FVP_SCOPED FvpVector *vertices = NULL;
  PetscInt n_used = 0;

  FVP_CALLOC(cells->n_vertices, &number);
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);) {
      if (!number[*node.vertex]) number[*node.vertex] = ++n_used;
      *node.vertex = number[*node.vertex] - 1;
    }
  }
  FVP_ALLOC(n_used, &vertices);
  FVP_RESIZE(n_used, &cells->vertex_ids);
  for (PetscInt v = 0, id = 0; v < cells->n_vertices; v++) {
    if (!number[v]) continue;
    vertices[number[v] - 1] = cells->vertices[v];
    cells->vertex_ids[number[v] - 1] = id++;
  }
  swap_arrays(&cells->vertices, &vertices);
  cells->n_vertices = n_used;
  return 0;
}

PetscErrorCode fvp_renumber_cells(FvpCells *cells) {
  PetscCall(order_cells(cells));
  PetscCall(permute_cells(cells));
  PetscCall(permute_curves(cells));
  PetscCall(permute_roots(cells));
  PetscCall(permute_vertices(cells));
  memset(&cells->capacity, 0, sizeof cells->capacity);
  return 0;
}
