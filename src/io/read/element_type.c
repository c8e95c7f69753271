#include "io/read/element_type.h"

#include <string.h>

#define PRISM_15 "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"

const FvpElementSpelling fvp_corners_first[] = {
    {FVP_ELEMENT_SEGMENT, 2, 3, "0 1 01"},
    {FVP_ELEMENT_TRIANGLE, 2, 6, "0 1 2 01 12 20"},
    {FVP_ELEMENT_TRIANGLE, 2, 7, "0 1 2 01 12 20"},
    {FVP_ELEMENT_QUADRILATERAL, 2, 8, "0 1 2 3 01 12 23 30"},
    {FVP_ELEMENT_QUADRILATERAL, 2, 9, "0 1 2 3 01 12 23 30 02"},
    {FVP_ELEMENT_TETRAHEDRON, 2, 10, "0 1 2 3 01 12 20 03 13 23"},
    {FVP_ELEMENT_PYRAMID, 2, 13, "0 1 2 3 4 01 12 23 30 04 14 24 34"},
    {FVP_ELEMENT_PRISM, 2, 15, PRISM_15},
    {FVP_ELEMENT_PRISM, 2, 18, PRISM_15 " 04 15 23"},
    {FVP_ELEMENT_HEXAHEDRON, 2, 20, FVP_HEXAHEDRON_20},
    {FVP_ELEMENT_HEXAHEDRON, 2, 27, FVP_HEXAHEDRON_20 " 02 05 16 27 34 46 06"},
    {0}};

FvpElementType fvp_element_type_of_points(FvpElement element, int order, int n_nodes,
                                          const FvpLatticePoint *points) {
  FvpElementType type = {.element = element,
                         .dim = fvp_element_dim(element),
                         .n_corners = fvp_element_n_corners(element),
                         .n_nodes = n_nodes,
                         .n_placed = n_nodes,
                         .order = order};

  type.layout = n_nodes == fvp_element_n_nodes(element, order) ? FVP_NODES_ALL : FVP_NODES_ON_EDGES;
  for (int n = 0; n < n_nodes; n++) {
    const FvpLatticePoint at = points[n];
    type.places[n] = (unsigned char)fvp_element_index(element, order, at);
    for (int c = 0; c < type.n_corners; c++) {
      const FvpLatticePoint corner = fvp_element_corner(element, c);
      if (at.i == order * corner.i && at.j == order * corner.j && at.k == order * corner.k)
        type.corners[c] = (unsigned char)n;
    }
  }
  return type;
}

static FvpElementType spell(FvpElement element, int order, const char *words) {
  FvpLatticePoint points[FVP_MOST_LATTICE_NODES];
  int n_nodes = 0;

  for (; *words; words += *words == ' ') {
    const int length = (int)strcspn(words, " ");
    FvpLatticePoint sum = {0, 0, 0};
    for (int i = 0; i < length; i++) {
      const FvpLatticePoint corner = fvp_element_corner(element, *words++ - '0');
      sum = (FvpLatticePoint){sum.i + corner.i, sum.j + corner.j, sum.k + corner.k};
    }
    points[n_nodes++] =
        (FvpLatticePoint){sum.i * order / length, sum.j * order / length, sum.k * order / length};
  }
  return fvp_element_type_of_points(element, order, n_nodes, points);
}

PetscBool fvp_element_type_find(const FvpElementSpelling *spellings, int dim, int n_nodes,
                                FvpElementType *type) {
  for (FvpElement element = 0; element < FVP_ELEMENT_NONE; element++) {
    FvpLatticePoint corners[8];
    if (fvp_element_dim(element) != dim || fvp_element_n_corners(element) != n_nodes) continue;
    for (int c = 0; c < n_nodes; c++) corners[c] = fvp_element_corner(element, c);
    *type = fvp_element_type_of_points(element, 1, n_nodes, corners);
    return PETSC_TRUE;
  }
  for (const FvpElementSpelling *spelling = spellings; spelling->words; spelling++) {
    if (fvp_element_dim(spelling->element) != dim || spelling->n_nodes != n_nodes) continue;
    *type = spell(spelling->element, spelling->order, spelling->words);
    type->n_nodes = n_nodes;
    return PETSC_TRUE;
  }
  return PETSC_FALSE;
}
