/* With  S_n(t) = product over l < n of (p t - l) / (l + 1),  which is 1 at t = n / p and 0 at the
 * lattice's smaller values, a simplex's function is the product of one S for each barycentric
 * coordinate. Quadrilaterals, prisms and hexahedra are products of simplices. */
#include "mesh/curved/element.h"

/* The pyramid's functions are taken this far below its apex, where their slopes are not unique. */
static const PetscReal apex_margin = 1e-14;

static const struct {
  int dim, n_corners;
  int axes[3]; /* the corners that lie along i, j and k from the first */
  FvpLatticePoint corners[8];
} elements[FVP_ELEMENT_NONE] = {
    /* clang-format off */
    {1, 2, {1, 0, 0}, {{0, 0, 0}, {1, 0, 0}}},
    {2, 3, {1, 2, 0}, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}},
    {2, 4, {1, 3, 0}, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}},
    {3, 4, {1, 2, 3}, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
    {3, 5, {1, 3, 4}, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}}},
    {3, 6, {1, 2, 3}, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}},
    {3, 8, {1, 3, 4}, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                       {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}},
    /* clang-format on */
};

int fvp_element_dim(FvpElement element) {
  return elements[element].dim;
}

int fvp_element_n_corners(FvpElement element) {
  return elements[element].n_corners;
}

const int *fvp_element_axes(FvpElement element) {
  return elements[element].axes;
}

FvpLatticePoint fvp_element_corner(FvpElement element, int corner) {
  return elements[element].corners[corner];
}

static int n_layers(FvpElement element, int order) {
  return elements[element].dim == 3 ? order + 1 : 1;
}

static int n_rows(FvpElement element, int order, int k) {
  if (element == FVP_ELEMENT_SEGMENT) return 1;
  return order + 1 - (element == FVP_ELEMENT_TETRAHEDRON || element == FVP_ELEMENT_PYRAMID) * k;
}

static PetscBool has_triangular_layers(FvpElement element) {
  return element == FVP_ELEMENT_TRIANGLE || element == FVP_ELEMENT_TETRAHEDRON ||
         element == FVP_ELEMENT_PRISM;
}

static int row_length(FvpElement element, int order, int j, int k) {
  if (element == FVP_ELEMENT_SEGMENT) return order + 1;
  return n_rows(element, order, k) - (has_triangular_layers(element) ? j : 0);
}

int fvp_element_index(FvpElement element, int order, FvpLatticePoint point) {
  int index = point.i;

  for (int k = 0; k <= point.k; k++)
    for (int j = 0, end = k < point.k ? n_rows(element, order, k) : point.j; j < end; j++)
      index += row_length(element, order, j, k);
  return index;
}

int fvp_element_n_nodes(FvpElement element, int order) {
  return fvp_element_index(element, order, (FvpLatticePoint){0, 0, n_layers(element, order)});
}

int fvp_element_lattice(FvpElement element, int order, FvpLatticePoint *points) {
  int n = 0;

  for (int k = 0; k < n_layers(element, order); k++)
    for (int j = 0; j < n_rows(element, order, k); j++)
      for (int i = 0; i < row_length(element, order, j, k); i++)
        points[n++] = (FvpLatticePoint){i, j, k};
  return n;
}

int fvp_element_restrict(FvpElement element, int order, FvpElement part, const int *corners,
                         int *indices) {
  FvpLatticePoint points[FVP_MOST_LATTICE_NODES];
  const FvpLatticePoint first = elements[element].corners[corners[0]];
  const int n = fvp_element_lattice(part, order, points);

  for (int m = 0; m < n; m++) {
    const int steps[3] = {points[m].i, points[m].j, points[m].k};
    FvpLatticePoint at = {order * first.i, order * first.j, order * first.k};
    for (int d = 0; d < 3; d++) {
      const FvpLatticePoint end = elements[element].corners[corners[elements[part].axes[d]]];
      at.i += steps[d] * (end.i - first.i);
      at.j += steps[d] * (end.j - first.j);
      at.k += steps[d] * (end.k - first.k);
    }
    indices[m] = fvp_element_index(element, order, at);
  }
  return n;
}

static inline FvpJet times(FvpJet a, FvpJet b) {
  return (FvpJet){a.value * b.value, fvp_step(fvp_scale(a.value, b.slope), b.value, a.slope)};
}

/* scale a + shift */
static inline FvpJet affine(PetscReal scale, FvpJet a, PetscReal shift) {
  return (FvpJet){scale * a.value + shift, fvp_scale(scale, a.slope)};
}

static inline FvpJet less(FvpJet a, FvpJet b) {
  return (FvpJet){a.value - b.value, fvp_subtract(a.slope, b.slope)};
}

/* S_0 to S_p of one coordinate. */
typedef struct {
  FvpJet of[FVP_MOST_ORDER + 1];
} Factors;

static Factors factors(int order, FvpJet t) {
  Factors s = {{{1, {0, 0, 0}}}};

  for (int l = 0; l < order; l++)
    s.of[l + 1] = times(s.of[l], affine((PetscReal)order / (l + 1), t, -(PetscReal)l / (l + 1)));
  return s;
}

/* Lagrange's functions on a segment. */
static Factors along(int order, FvpJet t) {
  const Factors down = factors(order, affine(-1, t, 1));
  Factors up = factors(order, t);

  for (int i = 0; i <= order; i++) up.of[i] = times(up.of[i], down.of[order - i]);
  return up;
}

/* Functions that are Lagrange's within their own layer of the pyramid and 0 on those below: with
 * q = p - k, the square's of order q in x / (1 - z) and y / (1 - z), times (1 - z)^q S_k(z). */
static void layered_functions(int order, FvpVector at, FvpJet *functions) {
  const PetscReal width = PetscMax(1 - at.z, apex_margin);
  const FvpJet a = {at.x / width, {1 / width, 0, at.x / (width * width)}};
  const FvpJet b = {at.y / width, {0, 1 / width, at.y / (width * width)}};
  const Factors height = factors(order, (FvpJet){at.z, {0, 0, 1}});

  for (int k = 0; k <= order; k++) {
    const int q = order - k;
    const Factors in_a = along(q, a), in_b = along(q, b);
    FvpJet layer = height.of[k];
    for (int l = 0; l < q; l++)
      layer = times(layer, affine((PetscReal)order / q, (FvpJet){width, {0, 0, -1}}, 0));
    for (int j = 0; j <= q; j++)
      for (int i = 0; i <= q; i++) *functions++ = times(layer, times(in_a.of[i], in_b.of[j]));
  }
}

/* From the apex down, takes from each layered function its values on the layers above. */
static void pyramid_functions(int order, FvpVector at, FvpJet *functions) {
  FvpLatticePoint points[FVP_MOST_LATTICE_NODES];
  FvpJet there[FVP_MOST_LATTICE_NODES] = {{0}};
  const int n_nodes = fvp_element_lattice(FVP_ELEMENT_PYRAMID, order, points);

  layered_functions(order, at, functions);
  for (int n = n_nodes - 2; n >= 0 && points[n].k > 0; n--) {
    layered_functions(order, fvp_lattice_coordinates(points[n], order), there);
    for (int m = 0; points[m].k < points[n].k; m++)
      functions[m] = less(functions[m], affine(there[m].value, functions[n], 0));
  }
}

void fvp_element_functions(FvpElement element, int order, FvpVector at, FvpJet *functions) {
  const FvpJet x = {at.x, {1, 0, 0}}, y = {at.y, {0, 1, 0}}, z = {at.z, {0, 0, 1}};
  const PetscBool solid = element == FVP_ELEMENT_TETRAHEDRON;
  const PetscBool triangular = has_triangular_layers(element);

  if (element == FVP_ELEMENT_PYRAMID) {
    pyramid_functions(order, at, functions);
    return;
  }
  const FvpJet rest = less(affine(-1, x, 1), y);
  const Factors in_x = triangular ? factors(order, x) : along(order, x);
  const Factors in_y = triangular ? factors(order, y) : along(n_rows(element, order, 0) - 1, y);
  const Factors in_z = solid ? factors(order, z) : along(n_layers(element, order) - 1, z);
  const Factors in_rest = factors(triangular ? order : 0, solid ? less(rest, z) : rest);
  for (int k = 0; k < n_layers(element, order); k++) {
    for (int j = 0; j < n_rows(element, order, k); j++) {
      const FvpJet row = times(in_y.of[j], in_z.of[k]);
      for (int i = 0, n = row_length(element, order, j, k); i < n; i++)
        *functions++ = times(times(row, in_x.of[i]), in_rest.of[triangular ? n - 1 - i : 0]);
    }
  }
}

void fvp_element_corner_functions(FvpElement element, FvpVector at, FvpJet *functions) {
  FvpJet on_lattice[8];

  fvp_element_functions(element, 1, at, on_lattice);
  for (int a = 0; a < elements[element].n_corners; a++)
    functions[a] = on_lattice[fvp_element_index(element, 1, elements[element].corners[a])];
}

FvpVector fvp_element_clamp(FvpElement element, FvpVector at) {
  const int dim = elements[element].dim;

  at = (FvpVector){fmax(at.x, 0), dim > 1 ? fmax(at.y, 0) : 0, dim > 2 ? fmax(at.z, 0) : 0};
  if (element == FVP_ELEMENT_TETRAHEDRON) return fvp_scale(1 / fmax(at.x + at.y + at.z, 1), at);
  at.z = fmin(at.z, 1);
  if (has_triangular_layers(element)) {
    const PetscReal sum = fmax(at.x + at.y, 1);
    return (FvpVector){at.x / sum, at.y / sum, at.z};
  }
  const PetscReal width = element == FVP_ELEMENT_PYRAMID ? 1 - at.z : 1;
  return (FvpVector){fmin(at.x, width), fmin(at.y, width), at.z};
}
