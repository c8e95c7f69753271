#include "mesh/refine/cones.h"

#include "mesh/geometry/geometry.h"

/* Three vertices that turn by less, in radians, are in line. */
static const PetscReal least_turn = 1e-6;

/* A quadrilateral whose Jacobian at a corner is less than this times its mean is concave, or is
 * nearly a triangle with a vertex that hangs. */
static const PetscReal least_jacobian = 0.1;

/* The base of a cone: a part of one patch of its parent's surface. */
typedef struct {
  PetscInt side, n_corners;
  PetscInt corners[5]; /* and room for the apex */
  FvpVector places[4]; /* in the patch */
  const FvpMap *patch; /* NULL for a flat parent */
} Base;

static PetscBool is_convex(const FvpVector *points, const PetscInt loop[4]) {
  const FvpVector normal = fvp_kernel_normal(points, 4, loop);

  for (int i = 0; i < 4; i++) {
    const PetscInt corner[3] = {loop[i], loop[(i + 1) % 4], loop[(i + 2) % 4]};
    const PetscReal part = fvp_dot(fvp_kernel_normal(points, 3, corner), normal);
    if (!(2 * part > least_jacobian * fvp_dot(normal, normal))) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

static PetscBool needs_fan(const FvpVector *points, const FvpSideWalk *side) {
  return side->n_vertices > 4 || (side->n_vertices == 4 && !is_convex(points, side->vertices));
}

PetscBool fvp_cones_is_general(const FvpCells *cells, PetscInt c) {
  const FvpElement element = fvp_curves_element(cells, c);
  FvpSideWalk side = fvp_cells_walk(cells, c);

  if (element == FVP_ELEMENT_NONE) return PETSC_TRUE;
  if (fvp_curves_is_curved(cells, c)) return fvp_curves_get(cells, c).by_sides;
  if (element == FVP_ELEMENT_QUADRILATERAL) return !is_convex(cells->vertices, side.nodes);
  while (fvp_side_next(&side))
    if (needs_fan(cells->vertices, &side)) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Whether the triangle at a loop's vertex i can be cut off: it is convex, and holds no vertex. */
static PetscBool is_ear(const FvpVector *points, PetscInt n, const PetscInt *loop, PetscInt i,
                        FvpVector normal) {
  PetscInt trio[3] = {loop[(i + n - 1) % n], loop[i], loop[(i + 1) % n]};

  if (!(fvp_kernel_turn(points, n, loop, i, normal) > least_turn)) return PETSC_FALSE;
  for (PetscInt j = 2; j < n - 1; j++) {
    PetscBool inside = PETSC_TRUE;
    for (int e = 0; e < 3 && inside; e++) {
      const PetscInt path[3] = {trio[e], trio[(e + 1) % 3], loop[(i + j) % n]};
      inside = !(fvp_kernel_turn(points, 3, path, 1, normal) < -least_turn);
    }
    if (inside) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* Cuts off ears one by one. Each triangle is three positions in the polygon. */
static PetscErrorCode clip_ears(FvpHeritage *heritage, PetscInt c) {
  const FvpSideWalk walk = fvp_cells_walk(heritage->coarse, c);
  const FvpVector *points = heritage->coarse->vertices;
  const PetscInt n = walk.n_sides;
  const FvpVector normal = fvp_kernel_normal(points, n, walk.nodes);
  FVP_SCOPED PetscInt *loop = NULL, *positions = NULL;
  FVP_SCOPED PetscInt(*ears)[3] = NULL;

  FVP_ALLOC(n, &loop);
  FVP_ALLOC(n, &positions);
  FVP_CALLOC(n, &ears);
  for (PetscInt i = 0; i < n; i++) loop[i] = walk.nodes[positions[i] = i];
  for (PetscInt left = n; left > 2; left--) {
    PetscInt i = 0;
    while (i < left && !is_ear(points, left, loop, i, normal)) i++;
    if (i == left) return fvp_heritage_keep(heritage, c);
    for (int k = 0; k < 3; k++) ears[n - left][k] = positions[(i + k + left - 1) % left];
    for (; i < left - 1; i++) loop[i] = walk.nodes[positions[i] = positions[i + 1]];
  }
  for (PetscInt e = 0; e < n - 2; e++) {
    const PetscInt *at = ears[e],
                   nodes[] = {walk.nodes[at[0]], walk.nodes[at[1]], walk.nodes[at[2]]};
    PetscCall(fvp_heritage_add(heritage, c, FVP_POLYGON, 3, nodes));
    for (int k = 0; k < 3; k++)
      if (at[(k + 1) % 3] == (at[k] + 1) % n) PetscCall(fvp_heritage_tag(heritage, k, at[k]));
  }
  return 0;
}

/* The hub of a side: the one that its other cell chose, if it has. */
static PetscErrorCode find_hub(const FvpSplits *splits, const FvpSideWalk *side, FvpVector *hub,
                               PetscBool *found) {
  FVP_OWNED(fvp_kernel_clear) FvpKernel room = {0};
  const FvpVector *points = splits->cells->vertices;
  const PetscInt known = fvp_splits_hub(splits, side);

  if (known < 0)
    return fvp_kernel_find_hub(&room, points, side->n_vertices, side->vertices, hub, found);
  *hub = points[known];
  return 0;
}

static PetscErrorCode find_apex(const FvpSplits *splits, FvpSideWalk side, FvpKernel *kernel,
                                FvpVector *apex, PetscBool *found) {
  const FvpVector *points = splits->cells->vertices;
  FvpVector sum = {0, 0, 0};

  if (side.shape == FVP_POLYGON)
    return fvp_kernel_find_hub(kernel, points, side.n_sides, side.nodes, apex, found);
  *found = PETSC_TRUE;
  kernel->n_walls = 0;
  while (*found && fvp_side_next(&side)) {
    const PetscInt n = side.n_vertices, *v = side.vertices;
    const PetscBool fan = needs_fan(points, &side);
    FvpVector hub = fvp_side_hub(points, &side);
    if (fan) PetscCall(find_hub(splits, &side, &hub, found));
    sum = fvp_add(sum, hub);
    for (PetscInt i = 0; i < n; i++) {
      const FvpVector at = points[v[i]], third = fan ? hub : points[v[(i + n - 1) % n]];
      PetscCall(fvp_kernel_add_wall(
          kernel, at,
          fvp_cross(fvp_subtract(third, at), fvp_subtract(points[v[(i + 1) % n]], at))));
    }
  }
  *apex = fvp_scale(1.0 / side.n_sides, sum);
  *found = *found && fvp_kernel_enter(kernel, apex);
  return 0;
}

/* A curved cone is ruled from its base to its apex. */
static PetscErrorCode add_cone(FvpHeritage *heritage, PetscInt c, Base base, PetscInt apex) {
  static const FvpShape shapes[] = {[2] = FVP_POLYGON, FVP_TETRAHEDRON, FVP_PYRAMID};
  FvpCells *fine = heritage->fine;
  FvpLatticePoint lattice[FVP_MOST_LATTICE_NODES];
  FvpVector nodes[FVP_MOST_LATTICE_NODES];

  base.corners[base.n_corners] = apex;
  PetscCall(
      fvp_heritage_add(heritage, c, shapes[base.n_corners], base.n_corners + 1, base.corners));
  PetscCall(fvp_heritage_tag(heritage, 0, base.side));
  if (!base.patch) return 0;

  const int order = base.patch->order;
  const int n = fvp_element_lattice(fvp_curves_element(fine, fine->n_cells - 1), order, lattice);
  const FvpVector *at = base.places, along = fvp_subtract(at[1], at[0]);
  const FvpVector across = fvp_subtract(at[base.n_corners - 1], at[0]);
  for (int i = 0; i < n; i++) {
    const PetscBool plane = base.n_corners == 2;
    const int height = plane ? lattice[i].j : lattice[i].k, width = PetscMax(order - height, 1);
    const FvpVector place = fvp_step(fvp_step(at[0], (PetscReal)lattice[i].i / width, along),
                                     plane ? 0 : (PetscReal)lattice[i].j / width, across);
    const FvpVector foot = fvp_map_apply(base.patch, place).point;
    nodes[i] = fvp_step(foot, (PetscReal)height / order, fvp_subtract(fine->vertices[apex], foot));
  }
  return fvp_curves_add(fine, fine->n_cells - 1, order, FVP_NODES_ALL, nodes);
}

/* Makes a base of the next patch of a cell, whose corners are in `patch` already. */
static void take_patch(FvpCurve *curve, FvpMap *patch, Base *base) {
  static const FvpElement elements[] = {
      [2] = FVP_ELEMENT_SEGMENT, FVP_ELEMENT_TRIANGLE, FVP_ELEMENT_QUADRILATERAL};

  if (curve->order == 1) return;
  patch->element = elements[base->n_corners];
  patch->order = curve->order;
  const int n_nodes = fvp_element_n_nodes(patch->element, curve->order);
  for (int i = 0; i < n_nodes; i++) patch->bulges[i] = *curve->bulges++;
  for (int i = 0; i < base->n_corners; i++)
    base->places[i] = fvp_lattice_coordinates(fvp_element_corner(patch->element, i), 1);
  base->patch = patch;
}

/* The cones on one side. `curve` moves on past the side's patches. */
static PetscErrorCode add_cones(FvpSplits *splits, FvpHeritage *heritage, PetscInt c,
                                const FvpSideWalk *side, PetscInt apex, FvpCurve *curve) {
  const FvpVector *points = heritage->coarse->vertices, centre = {0.5, 0.5, 0};
  const PetscInt n = side->n_vertices, *v = side->vertices;
  Base whole = {.side = side->index, .n_corners = n};
  FvpMap patch;

  for (PetscInt i = 0; n <= 4 && i < n; i++) patch.corners[i] = points[whole.corners[i] = v[i]];
  if (n <= 4) take_patch(curve, &patch, &whole);
  if (!needs_fan(points, side)) return add_cone(heritage, c, whole, apex);

  for (PetscInt i = 0; i < n; i++) {
    Base base = {side->index, 3, {0, v[i], v[(i + 1) % n]}, .patch = whole.patch};
    if (n == 4) {
      memcpy(base.places, (FvpVector[]){centre, whole.places[i], whole.places[(i + 1) % 4]},
             3 * sizeof centre);
    } else {
      patch.corners[0] = fvp_side_hub(points, side);
      for (int k = 1; k < 3; k++) patch.corners[k] = points[base.corners[k]];
      take_patch(curve, &patch, &base);
    }
    if (fvp_splits_hub(splits, side) < 0) {
      FvpVector hub;
      PetscBool found;
      PetscCall(find_hub(splits, side, &hub, &found));
      if (base.patch) hub = fvp_map_apply(&patch, base.places[0]).point;
      PetscCall(fvp_splits_add_hub(splits, side, hub));
    }
    base.corners[0] = fvp_splits_hub(splits, side);
    PetscCall(add_cone(heritage, c, base, apex));
  }
  return 0;
}

PetscErrorCode fvp_cones_split(FvpSplits *splits, FvpHeritage *heritage, PetscInt c,
                               FvpKernel *kernel) {
  FvpCurve curve = fvp_curves_get(heritage->coarse, c);
  FvpSideWalk side = fvp_cells_walk(heritage->coarse, c);
  const PetscInt apex = heritage->fine->n_vertices;
  FvpVector point;
  PetscBool found;

  PetscCall(find_apex(splits, side, kernel, &point, &found));
  if (!found) {
    FVP_REQUIRE(curve.order == 1,
                "%s: the curved cell at " FVP_POINT_FORMAT
                " is too concave to be split; refine the mesh that it was made from",
                heritage->coarse->source, FVP_POINT(point));
    return side.shape == FVP_POLYGON ? clip_ears(heritage, c) : fvp_heritage_keep(heritage, c);
  }
  PetscCall(fvp_cells_add_vertex(heritage->fine, point));
  while (fvp_side_next(&side)) PetscCall(add_cones(splits, heritage, c, &side, apex, &curve));
  return 0;
}
