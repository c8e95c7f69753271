/* Curved cells. Start here.
 *
 * A curved cell is its flat self plus a *bulge* at each node of a lattice (element.h): the vector
 * from where the flat cell puts that node to where it is. So the map from reference coordinates is
 *     x = sum of corner functions * vertices + sum of lattice functions * bulges.
 * A cell with no bulge beyond round-off is flat, and costs nothing. All geometry in FvpMesh is that
 * of the flat cells; map.h and integration.h give the true ones. Nothing here is collective.
 *
 * A cell that is no element, such as one with hanging nodes, can be curved *by sides*. It then has
 * a lattice for each *patch* of its surface in turn. A side of 2, 3 or 4 vertices is one patch, a
 * segment, triangle or quadrilateral with those corners; a side of more has the triangles
 * (hub, vertex i, vertex i + 1) of its fan. */
#pragma once

#include "mesh/cells.h"
#include "mesh/curved/element.h"

typedef enum {
  FVP_NODES_ALL,      /* the element's whole lattice */
  FVP_NODES_ON_EDGES, /* the same array, of which only the nodes on edges are read: the others are
                         blended from them, which serves incomplete and serendipity elements */
  FVP_NODES_BY_SIDES, /* each patch's lattice; for any polygon, and for FVP_POLYHEDRON */
} FvpNodeLayout;

/* One cell's curvature. */
typedef struct {
  int order; /* 1 for a flat cell */
  PetscBool by_sides;
  PetscInt n_nodes;        /* 0 for a flat cell */
  const FvpVector *bulges; /* [n_nodes] in the input's coordinates */
} FvpCurve;

static inline PetscBool fvp_curves_is_curved(const FvpCells *cells, PetscInt c) {
  return c < cells->curves.n_cells && cells->curves.entries[c].order > 1;
}

FvpCurve fvp_curves_get(const FvpCells *cells, PetscInt c);

/* The element that a cell's shape and number of corners make it. */
FvpElement fvp_curves_element(const FvpCells *cells, PetscInt c);

/* How many nodes cell c has at an order. */
PetscInt fvp_curves_count(const FvpCells *cells, PetscInt c, int order, PetscBool by_sides);

/* Where the flat cell c puts those nodes if its vertices are at `points`: cells->vertices, or any
 * other coordinates, such as the reference coordinates in a parent. */
void fvp_curves_flat_nodes(const FvpCells *cells, const FvpVector *points, PetscInt c, int order,
                           PetscBool by_sides, FvpVector *nodes);

/* Curves cell c, which is flat so far, by the positions of its nodes; those at its vertices are not
 * read. Cells may come in any order, once they and their vertices are in `cells`. Refuses an order
 * outside 1 to FVP_MOST_ORDER, a layout that does not fit the shape, and a node that is not finite.
 * Whether the cell is tangled is left to fvp_mesh_create(), which flattens it with a warning. */
PetscErrorCode fvp_curves_add(FvpCells *cells, PetscInt c, int order, FvpNodeLayout layout,
                              const FvpVector *nodes);

/* The same from what fvp_curves_get() gave, to the last bit. Also refuses a wrong n_nodes. The
 * bulges must not be those of `cells` itself. */
PetscErrorCode fvp_curves_set(FvpCells *cells, PetscInt c, FvpCurve curve);

/* No point of cell c is farther than this from where the flat cell has it. */
PetscReal fvp_curves_reach(const FvpCells *cells, PetscInt c);

static inline FvpElement fvp_curves_patch_element(PetscInt n_vertices) {
  return n_vertices == 2   ? FVP_ELEMENT_SEGMENT
         : n_vertices == 4 ? FVP_ELEMENT_QUADRILATERAL
                           : FVP_ELEMENT_TRIANGLE;
}

enum { FVP_HUB = -1 };

/* for (FvpPartWalk part = fvp_curves_walk(cells, c, order, by_sides); fvp_part_next(&part);) ...
 * visits what has a lattice in a cell: the one element, or each patch. */
typedef struct {
  FvpElement element;
  PetscInt vertices[8]; /* at its corners; FVP_HUB for a fan's */
  PetscInt start;       /* of its lattice among the cell's nodes */
  int n_nodes, order;
  PetscBool by_sides;
  FvpSideWalk side;
  PetscInt blade; /* of the side's fan */
} FvpPartWalk;

FvpPartWalk fvp_curves_walk(const FvpCells *cells, PetscInt c, int order, PetscBool by_sides);
PetscBool fvp_part_next(FvpPartWalk *walk);
