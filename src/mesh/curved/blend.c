/* With the corner functions N, the edge from a to b adds  r s B(N_b / s),  where s = N_a + N_b and
 * B is its bulge along its length. The factor r is the length of the chord through the point that
 * is parallel to the edge: 1 in a square, which is Coons's patch, and s in a triangle. */
#include "mesh/curved/blend.h"

#include "mesh/shape.h"

static const PetscReal nothing = 1e-9; /* of a corner function at a lattice's point */

unsigned fvp_blend_support(FvpElement element, FvpVector at) {
  FvpJet corners[8];
  unsigned support = 0;

  fvp_element_corner_functions(element, at, corners);
  for (int a = 0; a < fvp_element_n_corners(element); a++)
    support |= (unsigned)(corners[a].value > nothing) << a;
  return support;
}

static int list_edges(FvpElement element, int (*edges)[2]) {
  int n_edges = 0;

  if (fvp_element_dim(element) == 2) {
    for (const int n = fvp_element_n_corners(element); n_edges < n; n_edges++) {
      edges[n_edges][0] = n_edges;
      edges[n_edges][1] = (n_edges + 1) % n;
    }
    return n_edges;
  }
  const FvpShapeTable *table =
      &fvp_shape_tables[FVP_TETRAHEDRON + (element - FVP_ELEMENT_TETRAHEDRON)];
  for (int s = 0; s < table->n_sides; s++) {
    for (int i = 0, n = table->sides[s].n_corners; i < n; i++) {
      const int a = table->sides[s].corners[i], b = table->sides[s].corners[(i + 1) % n];
      if (a > b) continue;
      edges[n_edges][0] = a;
      edges[n_edges++][1] = b;
    }
  }
  return n_edges;
}

static PetscReal chord(FvpElement element, const int *edge, const FvpJet *corners) {
  const int a = edge[0], b = edge[1];

  if (element == FVP_ELEMENT_QUADRILATERAL || element == FVP_ELEMENT_HEXAHEDRON) return 1;
  if (element == FVP_ELEMENT_PYRAMID && b < 4) return 1 - corners[4].value;
  if (element != FVP_ELEMENT_PRISM) return corners[a].value + corners[b].value;
  if (a % 3 == b % 3) return 1;
  return corners[a % 3].value + corners[b % 3].value + corners[3 + a % 3].value +
         corners[3 + b % 3].value;
}

static FvpVector from_edge(FvpElement element, int order, const int *edge, const FvpJet *corners,
                           const FvpVector *bulges) {
  const PetscReal sum = corners[edge[0]].value + corners[edge[1]].value;
  FvpJet functions[FVP_MOST_ORDER + 1];
  int nodes[FVP_MOST_ORDER + 1];
  FvpVector bulge = {0, 0, 0};

  if (corners[edge[0]].value <= nothing || corners[edge[1]].value <= nothing) return bulge;
  fvp_element_restrict(element, order, FVP_ELEMENT_SEGMENT, edge, nodes);
  fvp_element_functions(FVP_ELEMENT_SEGMENT, order, (FvpVector){corners[edge[1]].value / sum, 0, 0},
                        functions);
  for (int i = 1; i < order; i++) bulge = fvp_step(bulge, functions[i].value, bulges[nodes[i]]);
  return fvp_scale(sum * chord(element, edge, corners), bulge);
}

void fvp_blend_from_edges(FvpElement element, int order, FvpVector *bulges) {
  FvpLatticePoint points[FVP_MOST_LATTICE_NODES];
  int edges[12][2];

  if (element == FVP_ELEMENT_SEGMENT) return;
  const int n_nodes = fvp_element_lattice(element, order, points);
  const int n_edges = list_edges(element, edges);
  for (int m = 0; m < n_nodes; m++) {
    const FvpVector at = fvp_lattice_coordinates(points[m], order);
    FvpJet corners[8];
    if (__builtin_popcount(fvp_blend_support(element, at)) <= 2) continue;
    fvp_element_corner_functions(element, at, corners);
    bulges[m] = (FvpVector){0, 0, 0};
    for (int e = 0; e < n_edges; e++)
      bulges[m] = fvp_add(bulges[m], from_edge(element, order, edges[e], corners, bulges));
  }
}
