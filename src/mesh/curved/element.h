/* Reference elements, and Lagrange's functions on their lattices.
 *
 * A lattice of order p has the points (i, j, k) / p that lie in the element, with i running fastest
 * and k slowest. The corners, in the order of shape.h, are
 *   segment        0 1
 *   triangle       00 10 01
 *   quadrilateral  00 10 11 01
 *   tetrahedron    000 100 010 001
 *   pyramid        000 100 110 010 001          so layer k has (p - k + 1)^2 points
 *   prism          000 100 010 001 101 011
 *   hexahedron     000 100 110 010 001 101 111 011
 * The pyramid's functions are rational (Bergot, Cohen and Durufle, 2010), as Gmsh's are. On every
 * side the functions are those of that side's own lattice, so neighbours meet. */
#pragma once

#include "base/vector.h"

typedef enum {
  FVP_ELEMENT_SEGMENT,
  FVP_ELEMENT_TRIANGLE,
  FVP_ELEMENT_QUADRILATERAL,
  FVP_ELEMENT_TETRAHEDRON,
  FVP_ELEMENT_PYRAMID,
  FVP_ELEMENT_PRISM,
  FVP_ELEMENT_HEXAHEDRON,
  FVP_ELEMENT_NONE, /* any other polygon or polyhedron */
} FvpElement;

enum { FVP_MOST_ORDER = 4, FVP_MOST_LATTICE_NODES = 125 };

typedef struct {
  int i, j, k;
} FvpLatticePoint;

/* A function's value, and its gradient in reference coordinates. */
typedef struct {
  PetscReal value;
  FvpVector slope;
} FvpJet;

int fvp_element_dim(FvpElement element);
int fvp_element_n_corners(FvpElement element);

/* The number of points in a lattice. */
int fvp_element_n_nodes(FvpElement element, int order);

/* Lists a lattice's points, and returns their number. */
int fvp_element_lattice(FvpElement element, int order, FvpLatticePoint *points);

/* The position of a point in that list. */
int fvp_element_index(FvpElement element, int order, FvpLatticePoint point);

/* Lists, for each point of the lattice of `part`, its position in the element's; returns their
 * number. The part is an edge or a side, or the element turned about, with these of its corners. */
int fvp_element_restrict(FvpElement element, int order, FvpElement part, const int *corners,
                         int *indices);

/* The corners that lie along i, j and k from the first. */
const int *fvp_element_axes(FvpElement element);

/* A corner, on the lattice of order 1. */
FvpLatticePoint fvp_element_corner(FvpElement element, int corner);

/* Lagrange's function of each point of the lattice, at reference coordinates. */
void fvp_element_functions(FvpElement element, int order, FvpVector at, FvpJet *functions);

/* The same for order 1, in the order of the corners. */
void fvp_element_corner_functions(FvpElement element, FvpVector at, FvpJet *functions);

/* The point itself if it is in the element, and else one near it that is. */
FvpVector fvp_element_clamp(FvpElement element, FvpVector at);

static inline FvpVector fvp_lattice_coordinates(FvpLatticePoint point, int order) {
  return (FvpVector){(PetscReal)point.i / order, (PetscReal)point.j / order,
                     (PetscReal)point.k / order};
}
