/* The order of an element's nodes in Gmsh: its corners, the nodes inside each edge, those inside
 * each face, and those inside the element. The nodes inside a face or an element are listed as an
 * element of a lower order. An incomplete element stops after the edges. */
#include "io/read/gmsh/model.h"

/* The corners of each edge and face, in the direction in which their nodes run. */
static const struct {
  const char *edges, *faces[6];
  int shrinkage; /* by which the order of the inner element is lower */
} shapes[FVP_ELEMENT_NONE] = {
    [FVP_ELEMENT_SEGMENT] = {"01 ", {NULL}, 0},
    [FVP_ELEMENT_TRIANGLE] = {"01 12 20 ", {"012"}, 0},
    [FVP_ELEMENT_QUADRILATERAL] = {"01 12 23 30 ", {"0123"}, 0},
    [FVP_ELEMENT_TETRAHEDRON] = {"01 12 20 30 32 31 ", {"021", "013", "032", "312"}, 4},
    [FVP_ELEMENT_PYRAMID] = {"01 03 04 12 14 23 24 34 ", {"014", "304", "124", "234", "0321"}, 3},
    [FVP_ELEMENT_PRISM] = {"01 02 03 12 14 25 34 35 45 ",
                           {"021", "345", "0143", "0352", "1254"},
                           3},
    [FVP_ELEMENT_HEXAHEDRON] = {"01 03 04 12 15 23 26 37 45 47 56 67 ",
                                {"0321", "0154", "0473", "1265", "2376", "4567"},
                                2},
};

/* u steps from the first of three corners towards the second, and v towards the third. */
static FvpLatticePoint step(FvpElement element, int order, const char corners[3], int u, int v) {
  const FvpLatticePoint a = fvp_element_corner(element, corners[0] - '0');
  const FvpLatticePoint b = fvp_element_corner(element, corners[1] - '0');
  const FvpLatticePoint c = fvp_element_corner(element, corners[2] - '0');
  const int w = order - u - v;

  return (FvpLatticePoint){w * a.i + u * b.i + v * c.i, w * a.j + u * b.j + v * c.j,
                           w * a.k + u * b.k + v * c.k};
}

static int list_nodes(FvpElement element, int order, FvpLatticePoint *points);

static int list_face(FvpElement element, int order, const char *face, FvpLatticePoint *points) {
  const int n_corners = (int)strlen(face);
  const char frame[3] = {face[0], face[1], face[n_corners - 1]};
  const int n = n_corners == 3 ? list_nodes(FVP_ELEMENT_TRIANGLE, order - 3, points)
                               : list_nodes(FVP_ELEMENT_QUADRILATERAL, order - 2, points);

  for (int i = 0; i < n; i++)
    points[i] = step(element, order, frame, points[i].i + 1, points[i].j + 1);
  return n;
}

/* A prism's inner nodes are a segment above each node of a triangle. */
static int list_inside(FvpElement element, int order, FvpLatticePoint *points) {
  FvpLatticePoint base[FVP_MOST_LATTICE_NODES], column[FVP_MOST_ORDER];
  const int inner = order - shapes[element].shrinkage;
  int n = 0;

  if (element == FVP_ELEMENT_PRISM) {
    const int n_base = list_nodes(FVP_ELEMENT_TRIANGLE, inner, base);
    const int n_column = list_nodes(FVP_ELEMENT_SEGMENT, order - 2, column);
    for (int b = 0; b < n_base; b++)
      for (int c = 0; c < n_column; c++)
        points[n++] = (FvpLatticePoint){base[b].i, base[b].j, column[c].i};
  } else {
    n = list_nodes(element, inner, points);
  }
  for (int i = 0; i < n; i++)
    points[i] = (FvpLatticePoint){points[i].i + 1, points[i].j + 1, points[i].k + 1};
  return n;
}

static int list_nodes(FvpElement element, int order, FvpLatticePoint *points) {
  int n = 0;

  if (order < 0) return 0;
  for (; n < (order ? fvp_element_n_corners(element) : 1); n++) {
    const FvpLatticePoint corner = fvp_element_corner(element, n);
    points[n] = (FvpLatticePoint){order * corner.i, order * corner.j, order * corner.k};
  }
  for (const char *edge = shapes[element].edges; *edge; edge += 3)
    for (int u = 1; u < order; u++)
      points[n++] = step(element, order, (char[]){edge[0], edge[1], edge[0]}, u, 0);
  for (int f = 0; f < 6 && shapes[element].faces[f]; f++)
    n += list_face(element, order, shapes[element].faces[f], points + n);
  return fvp_element_dim(element) == 3 ? n + list_inside(element, order, points + n) : n;
}

FvpElementType fvp_gmsh_order_nodes(FvpElement element, int order, int n_nodes) {
  FvpLatticePoint points[FVP_MOST_LATTICE_NODES];

  if (element == FVP_ELEMENT_NONE)
    return (FvpElementType){.element = element, .n_corners = 1, .n_nodes = 1, .order = 1};
  const int kept = order > FVP_MOST_ORDER ? 1 : order;
  const int n_listed = list_nodes(element, kept, points);
  FvpElementType type =
      fvp_element_type_of_points(element, kept, PetscMin(n_listed, n_nodes), points);
  type.order = order;
  type.n_nodes = n_nodes;
  return type;
}
