#include "io/read/element_type.h"

#include <string.h>

FvpElementType fvp_element_type_of_points(FvpElement element, int order, int n_nodes,
                                          const FvpLatticePoint *points) {
  FvpElementType type = {.element = element,
                         .dim = fvp_element_dim(element),
                         .n_corners = fvp_element_n_corners(element),
                         .n_nodes = n_nodes,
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

FvpElementType fvp_element_type_of_words(FvpElement element, int order, const char *words) {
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
