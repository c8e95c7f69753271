#include "io/output/vtu_cells.h"

#include <string.h>

#include "io/node_count.h"

enum { TRIANGLE = 5, QUADRILATERAL = 9, POLYHEDRON = 42, MOST_CORNERS = 8 };

static PetscInt encode_standard_type(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  static const PetscInt types[] = {[FVP_POLYGON] = 7,
                                   [FVP_TETRAHEDRON] = 10,
                                   [FVP_PYRAMID] = 14,
                                   [FVP_PRISM] = 12,
                                   [FVP_HEXAHEDRON] = 12};

  nodes[0] = types[shape];
  if (shape == FVP_POLYGON && n_nodes <= 4) nodes[0] = n_nodes == 3 ? TRIANGLE : QUADRILATERAL;
  return 1;
}

static PetscInt encode_polyhedron_type(PETSC_UNUSED FvpShape shape, PETSC_UNUSED PetscInt n_nodes,
                                       PetscInt *nodes) {
  nodes[0] = POLYHEDRON;
  return 1;
}

static int compare_indices(const void *first, const void *second) {
  const PetscInt a = *(const PetscInt *)first, b = *(const PetscInt *)second;
  return (a > b) - (a < b);
}

/* A polyhedron lists each of its vertices once. They are written behind the walk. */
static PetscInt encode_vertices(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  PetscInt n_listed = 0, n_distinct = 1;

  if (shape != FVP_POLYHEDRON) return n_nodes;
  for (FvpNodeWalk node = fvp_node_walk(shape, n_nodes, nodes); fvp_node_next(&node);)
    nodes[n_listed++] = *node.vertex;
  qsort(nodes, n_listed, sizeof *nodes, compare_indices);
  for (PetscInt i = 1; i < n_listed; i++)
    if (nodes[i] != nodes[n_distinct - 1]) nodes[n_distinct++] = nodes[i];
  return n_distinct;
}

static PetscInt encode_faces(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  PetscInt corners[MOST_CORNERS], length = 1;

  if (shape == FVP_POLYHEDRON) return n_nodes;
  memcpy(corners, nodes, n_nodes * sizeof *nodes);
  FvpSideWalk side = fvp_side_walk(shape, n_nodes, corners);
  nodes[0] = side.n_sides;
  while (fvp_side_next(&side)) {
    nodes[length++] = side.n_vertices;
    for (PetscInt i = 0; i < side.n_vertices; i++) nodes[length++] = side.vertices[i];
  }
  return length;
}

FvpVtuEncoders fvp_vtu_encoders(const FvpLayout *layout) {
  if (fvp_shape_from_count(layout->mesh->dim, layout->most_nodes) == FVP_POLYHEDRON)
    return (FvpVtuEncoders){encode_polyhedron_type, encode_vertices, encode_faces};
  return (FvpVtuEncoders){encode_standard_type, fvp_layout_widen_prism, NULL};
}

/* `leaders` [most_nodes] gets the lowest id on this rank for each number of vertices. */
static PetscErrorCode find_leaders(const FvpLayout *layout, PetscInt **leaders) {
  const FvpCells *cells = layout->mesh->cells;
  FVP_SCOPED PetscInt *nodes = NULL;

  FVP_ALLOC(layout->most_nodes, leaders);
  FVP_ALLOC(layout->most_nodes, &nodes);
  for (PetscInt size = 0; size < layout->most_nodes; size++) (*leaders)[size] = PETSC_MAX_INT;
  for (PetscInt c = 0; c < layout->mesh->n_owned; c++) {
    const PetscInt n = cells->node_start[c + 1] - cells->node_start[c];
    memcpy(nodes, cells->nodes + cells->node_start[c], n * sizeof *nodes);
    PetscInt *leader = *leaders + encode_vertices(cells->shapes[c], n, nodes);
    *leader = PetscMin(*leader, layout->cell_ids[c]);
  }
  return 0;
}

static PetscInt position_of(PetscInt id, PetscInt n_leaders, const PetscInt *leaders) {
  PetscInt position = id;

  for (PetscInt i = 0; i < n_leaders; i++) {
    if (leaders[i] == id) return i;
    position += leaders[i] > id;
  }
  return position;
}

PetscErrorCode fvp_vtu_order_polyhedra(const FvpLayout *layout, PetscInt **ids) {
  const FvpMesh *mesh = layout->mesh;
  FVP_SCOPED PetscInt *leaders = NULL;
  PetscInt n_leaders = 0;

  FVP_TOGETHER(mesh->comm, find_leaders(layout, &leaders));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, leaders, (int)layout->most_nodes, MPIU_INT, MPI_MIN, mesh->comm));
  for (PetscInt size = 0; size < layout->most_nodes; size++)
    if (leaders[size] < PETSC_MAX_INT) leaders[n_leaders++] = leaders[size];
  FVP_TOGETHER(mesh->comm, fvp_memory_allocate(mesh->n_owned, sizeof **ids, ids));
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    (*ids)[c] = position_of(layout->cell_ids[c], n_leaders, leaders);
  return 0;
}
