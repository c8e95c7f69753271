/* Cell shapes, and the walk over a cell's sides. A side is a face as one of its cells sees it.
 *
 * A cell is a shape and a list of nodes:
 *   polygon      its vertices in order; side s joins vertices s and s + 1
 *   standard 3D  its corners in Gmsh's order, which is VTK's except that VTK mirrors the prism
 *   polyhedron   the number of faces, then for each face its size and its vertices; the faces
 *                all turn anticlockwise seen from outside, or all clockwise
 */
#pragma once

#include "base/vector.h"

typedef enum {
  FVP_POLYGON,
  FVP_TETRAHEDRON,
  FVP_PYRAMID,
  FVP_PRISM,
  FVP_HEXAHEDRON,
  FVP_POLYHEDRON,
} FvpShape;

typedef struct {
  int n_corners, n_sides;
  struct {
    int n_corners, corners[4]; /* anticlockwise from outside */
  } sides[6];
  int mirror[8]; /* the order of corners that turns the cell inside out */
} FvpShapeTable;

/* Indexed by shape; filled for the four standard 3D shapes. */
extern const FvpShapeTable fvp_shape_tables[FVP_POLYHEDRON];

/* for (FvpSideWalk side = fvp_cells_walk(cells, c); fvp_side_next(&side);) ... */
typedef struct {
  PetscInt index;           /* of the current side within its cell */
  PetscInt n_vertices;      /* of the current side */
  const PetscInt *vertices; /* [n_vertices] valid until the next step */
  PetscInt n_sides;
  FvpShape shape;
  const PetscInt *nodes;
  PetscInt corners[4];
} FvpSideWalk;

static inline FvpSideWalk fvp_side_walk(FvpShape shape, PetscInt n_nodes, const PetscInt *nodes) {
  FvpSideWalk walk = {.index = -1, .shape = shape, .nodes = nodes};
  if (shape == FVP_POLYGON)
    walk.n_sides = n_nodes;
  else if (shape == FVP_POLYHEDRON)
    walk.n_sides = *walk.nodes++;
  else
    walk.n_sides = fvp_shape_tables[shape].n_sides;
  return walk;
}

static inline PetscBool fvp_side_next(FvpSideWalk *walk) {
  const PetscInt s = ++walk->index;
  if (s >= walk->n_sides) return PETSC_FALSE;
  walk->vertices = walk->corners;
  if (walk->shape == FVP_POLYGON) {
    walk->n_vertices = 2;
    walk->corners[0] = walk->nodes[s];
    walk->corners[1] = walk->nodes[s + 1 < walk->n_sides ? s + 1 : 0];
  } else if (walk->shape == FVP_POLYHEDRON) {
    walk->n_vertices = walk->nodes[0];
    walk->vertices = walk->nodes + 1;
    walk->nodes += 1 + walk->n_vertices;
  } else {
    const FvpShapeTable *table = &fvp_shape_tables[walk->shape];
    walk->n_vertices = table->sides[s].n_corners;
    for (int i = 0; i < 4; i++) walk->corners[i] = walk->nodes[table->sides[s].corners[i]];
  }
  return PETSC_TRUE;
}

/* The mean of a side's vertices: the hub of its fan. */
FvpVector fvp_side_hub(const FvpVector *points, const FvpSideWalk *side);

/* for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);) *node.vertex ...
 * visits the nodes that are vertices, and so skips a polyhedron's counts. A polyhedron's vertex
 * comes once for each of its faces. */
typedef struct {
  PetscInt *vertex;
  PetscInt *next, *run_end, *end;
} FvpNodeWalk;

static inline FvpNodeWalk fvp_node_walk(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  if (shape == FVP_POLYHEDRON) return (FvpNodeWalk){NULL, nodes + 1, nodes + 1, nodes + n_nodes};
  return (FvpNodeWalk){NULL, nodes, nodes + n_nodes, nodes + n_nodes};
}

static inline PetscBool fvp_node_next(FvpNodeWalk *walk) {
  if (walk->next == walk->run_end) {
    if (walk->next == walk->end) return PETSC_FALSE;
    const PetscInt n_vertices = *walk->next++;
    walk->run_end = walk->next + n_vertices;
  }
  walk->vertex = walk->next++;
  return PETSC_TRUE;
}
