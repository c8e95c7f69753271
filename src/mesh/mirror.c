#include "mesh/mirror.h"

#include <string.h>

#include "mesh/curved/curves.h"

void fvp_mirror_list(PetscInt n, PetscInt *list) {
  for (PetscInt i = 0, j = n - 1; i < j; i++, j--) {
    const PetscInt kept = list[i];
    list[i] = list[j];
    list[j] = kept;
  }
}

static void reverse_bulges(PetscInt n, FvpVector *bulges) {
  for (PetscInt i = 0, j = n - 1; i < j; i++, j--) {
    const FvpVector kept = bulges[i];
    bulges[i] = bulges[j];
    bulges[j] = kept;
  }
}

static void mirror_part(const FvpPartWalk *part, FvpVector *bulges) {
  static const int swapped[2][4] = {{0, 2, 1}, {0, 3, 2, 1}},
                   reversed[2][4] = {{2, 1, 0}, {3, 2, 1, 0}};
  const int is_square = part->element == FVP_ELEMENT_QUADRILATERAL;
  const int *corners = swapped[is_square];
  FvpVector old[FVP_MOST_LATTICE_NODES];
  int indices[FVP_MOST_LATTICE_NODES];

  if (fvp_element_dim(part->element) == 3)
    corners = fvp_shape_tables[part->side.shape].mirror;
  else if (part->by_sides && part->vertices[0] != FVP_HUB)
    corners = reversed[is_square];
  fvp_element_restrict(part->element, part->order, part->element, corners, indices);
  memcpy(old, bulges, part->n_nodes * sizeof *old);
  for (int m = 0; m < part->n_nodes; m++) bulges[m] = old[indices[m]];
}

static void mirror_curve(FvpCells *cells, PetscInt c) {
  const FvpCurve curve = fvp_curves_get(cells, c);
  FvpVector *bulges = cells->curves.bulges + cells->curves.entries[c].start;

  if (curve.by_sides && cells->shapes[c] == FVP_POLYGON) {
    reverse_bulges(curve.n_nodes, bulges);
    return;
  }
  for (FvpPartWalk part = fvp_curves_walk(cells, c, curve.order, curve.by_sides);
       fvp_part_next(&part);) {
    mirror_part(&part, bulges + part.start);
    /* A fan's last blade stays the last, and the others change ends. */
    if (part.vertices[0] != FVP_HUB || part.blade + 1 < part.side.n_vertices) continue;
    FvpVector *fan = bulges + part.start - (size_t)part.blade * part.n_nodes;
    reverse_bulges(part.blade * part.n_nodes, fan);
    for (PetscInt b = 0; b < part.blade; b++)
      reverse_bulges(part.n_nodes, fan + (size_t)b * part.n_nodes);
  }
}

void fvp_mirror_cell(FvpCells *cells, PetscInt c) {
  PetscInt *nodes = cells->nodes + cells->node_start[c];
  const PetscInt n_nodes = cells->node_start[c + 1] - cells->node_start[c];

  if (fvp_curves_is_curved(cells, c)) mirror_curve(cells, c);
  if (cells->shapes[c] == FVP_POLYGON) {
    fvp_mirror_list(n_nodes - 1, nodes + 1);
  } else if (cells->shapes[c] == FVP_POLYHEDRON) {
    for (PetscInt at = 1; at < n_nodes; at += 1 + nodes[at])
      fvp_mirror_list(nodes[at], nodes + at + 1);
  } else {
    PetscInt old[8];
    for (PetscInt i = 0; i < n_nodes; i++) old[i] = nodes[i];
    for (PetscInt i = 0; i < n_nodes; i++)
      nodes[i] = old[fvp_shape_tables[cells->shapes[c]].mirror[i]];
  }
}

/* A side's corners as bits, after mapping each through `order` unless that is NULL. */
static unsigned corner_set(const FvpShapeTable *table, PetscInt side, const int *order) {
  unsigned set = 0;

  for (int i = 0; i < table->sides[side].n_corners; i++) {
    const int corner = table->sides[side].corners[i];
    set |= 1U << (order ? order[corner] : corner);
  }
  return set;
}

PetscInt fvp_mirror_side(const FvpCells *cells, PetscInt c, PetscInt side) {
  if (cells->shapes[c] == FVP_POLYHEDRON) return side;
  if (cells->shapes[c] == FVP_POLYGON) return fvp_cells_walk(cells, c).n_sides - 1 - side;

  const FvpShapeTable *table = &fvp_shape_tables[cells->shapes[c]];
  PetscInt mirrored = 0;
  while (corner_set(table, mirrored, table->mirror) != corner_set(table, side, NULL)) mirrored++;
  return mirrored;
}
