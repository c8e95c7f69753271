#include "mesh/curved/curves.h"

#include <string.h>

#include "mesh/curved/blend.h"

/* A bulge is round-off if it is below this times the size of its edge or face, or a few roundings
 * of its coordinates. Gmsh's nodes on straight lines are off by up to 1e-11. */
static const PetscReal least_bulge = 1e-9, roundings = 16 * PETSC_MACHINE_EPSILON;

/* Above the Lebesgue constants of the lattices of each order. */
static const PetscReal overshoot[FVP_MOST_ORDER + 1] = {0, 0, 3, 7, 15};

FvpElement fvp_curves_element(const FvpCells *cells, PetscInt c) {
  const PetscInt n_nodes = cells->node_start[c + 1] - cells->node_start[c];

  if (cells->shapes[c] == FVP_POLYHEDRON) return FVP_ELEMENT_NONE;
  if (cells->shapes[c] != FVP_POLYGON)
    return FVP_ELEMENT_TETRAHEDRON + (cells->shapes[c] - FVP_TETRAHEDRON);
  return n_nodes == 3   ? FVP_ELEMENT_TRIANGLE
         : n_nodes == 4 ? FVP_ELEMENT_QUADRILATERAL
                        : FVP_ELEMENT_NONE;
}

FvpPartWalk fvp_curves_walk(const FvpCells *cells, PetscInt c, int order, PetscBool by_sides) {
  return (FvpPartWalk){.side = fvp_cells_walk(cells, c),
                       .element = fvp_curves_element(cells, c),
                       .order = order,
                       .by_sides = by_sides};
}

PetscBool fvp_part_next(FvpPartWalk *walk) {
  FvpSideWalk *side = &walk->side;

  walk->start += walk->n_nodes;
  if (!walk->by_sides) {
    if (walk->n_nodes) return PETSC_FALSE;
    for (int a = 0; a < fvp_element_n_corners(walk->element); a++)
      walk->vertices[a] = side->nodes[a];
  } else {
    if (side->n_vertices <= 4 || ++walk->blade == side->n_vertices) {
      if (!fvp_side_next(side)) return PETSC_FALSE;
      walk->blade = 0;
    }
    walk->element = fvp_curves_patch_element(side->n_vertices);
    if (side->n_vertices <= 4) {
      memcpy(walk->vertices, side->vertices, side->n_vertices * sizeof *side->vertices);
    } else {
      walk->vertices[0] = FVP_HUB;
      walk->vertices[1] = side->vertices[walk->blade];
      walk->vertices[2] = side->vertices[(walk->blade + 1) % side->n_vertices];
    }
  }
  walk->n_nodes = fvp_element_n_nodes(walk->element, walk->order);
  return PETSC_TRUE;
}

PetscInt fvp_curves_count(const FvpCells *cells, PetscInt c, int order, PetscBool by_sides) {
  FvpPartWalk part = fvp_curves_walk(cells, c, order, by_sides);

  while (fvp_part_next(&part)) continue;
  return part.start;
}

FvpCurve fvp_curves_get(const FvpCells *cells, PetscInt c) {
  if (!fvp_curves_is_curved(cells, c)) return (FvpCurve){.order = 1};
  const struct FvpCurveEntry entry = cells->curves.entries[c];
  const PetscBool by_sides = entry.by_sides != 0;
  return (FvpCurve){entry.order, by_sides, fvp_curves_count(cells, c, entry.order, by_sides),
                    cells->curves.bulges + entry.start};
}

static void corners_of(const FvpPartWalk *part, const FvpVector *points, FvpVector *corners) {
  for (int a = 0; a < fvp_element_n_corners(part->element); a++)
    corners[a] = part->vertices[a] == FVP_HUB ? fvp_side_hub(points, &part->side)
                                              : points[part->vertices[a]];
}

/* Where the flat element has a point, and in `size` how far that is from the corners around it. */
static FvpVector flat_point(FvpElement element, const FvpVector *corners, FvpVector at,
                            PetscReal *size) {
  const int n_corners = fvp_element_n_corners(element);
  FvpVector offset = {0, 0, 0};
  FvpJet functions[8];

  fvp_element_corner_functions(element, at, functions);
  for (int a = 1; a < n_corners; a++)
    offset = fvp_step(offset, functions[a].value, fvp_subtract(corners[a], corners[0]));
  const FvpVector point = fvp_add(corners[0], offset);
  *size = 0;
  for (int a = 0; a < n_corners; a++)
    *size += functions[a].value * fvp_norm(fvp_subtract(corners[a], point));
  return point;
}

void fvp_curves_flat_nodes(const FvpCells *cells, const FvpVector *points, PetscInt c, int order,
                           PetscBool by_sides, FvpVector *nodes) {
  for (FvpPartWalk part = fvp_curves_walk(cells, c, order, by_sides); fvp_part_next(&part);) {
    FvpLatticePoint lattice[FVP_MOST_LATTICE_NODES];
    FvpVector corners[8];
    PetscReal size;
    corners_of(&part, points, corners);
    for (int m = 0, n = fvp_element_lattice(part.element, order, lattice); m < n; m++)
      *nodes++ =
          flat_point(part.element, corners, fvp_lattice_coordinates(lattice[m], order), &size);
  }
}

/* Checks what a cell is to get, and gives the room for its bulges. */
static PetscErrorCode make_room(FvpCells *cells, PetscInt c, int order, PetscBool by_sides,
                                PetscInt *n_nodes) {
  FvpCurves *curves = &cells->curves;

  FVP_REQUIRE(c >= 0 && c < cells->n_cells, "%s: curved cell %" PetscInt_FMT " does not exist",
              cells->source, c);
  FVP_REQUIRE(order > 1 && order <= FVP_MOST_ORDER,
              "%s: cell %" PetscInt_FMT " has order %d, but the highest is %d", cells->source, c,
              order, FVP_MOST_ORDER);
  PetscCall(fvp_cells_validate_cell(cells, c));
  FVP_REQUIRE(by_sides ? cells->shapes[c] == FVP_POLYGON || cells->shapes[c] == FVP_POLYHEDRON
                       : fvp_curves_element(cells, c) != FVP_ELEMENT_NONE,
              "%s: the curved nodes of cell %" PetscInt_FMT " do not fit its shape", cells->source,
              c);
  *n_nodes = fvp_curves_count(cells, c, order, by_sides);
  FVP_REQUIRE(curves->n_bulges < PETSC_MAX_INT - *n_nodes,
              "%s: the curved cells have more nodes than this PETSc's indices hold", cells->source);
  FVP_RESERVE(curves->n_bulges + *n_nodes, &curves->bulge_capacity, &curves->bulges);
  return 0;
}

/* Gives cell c the bulges in that room, unless all are zero. */
static PetscErrorCode keep(FvpCells *cells, PetscInt c, FvpCurve curve) {
  FvpCurves *curves = &cells->curves;
  PetscReal sum = 0;

  for (PetscInt m = 0; m < curve.n_nodes; m++)
    sum += fabs(curve.bulges[m].x) + fabs(curve.bulges[m].y) + fabs(curve.bulges[m].z);
  FVP_REQUIRE(isfinite(sum), "%s: a node of the curved cell %" PetscInt_FMT " is not finite",
              cells->source, c);
  if (sum == 0) return 0;
  FVP_RESERVE(c + 1, &curves->entry_capacity, &curves->entries);
  while (curves->n_cells <= c) curves->entries[curves->n_cells++] = (struct FvpCurveEntry){0};
  curves->entries[c] = (struct FvpCurveEntry){curves->n_bulges, (unsigned char)curve.order,
                                              (unsigned char)curve.by_sides};
  curves->n_bulges += curve.n_nodes;
  return 0;
}

/* Returns whether any is not zero. */
static PetscBool measure_bulges(const FvpPartWalk *part, const FvpVector *points,
                                PetscBool edges_only, const FvpVector *nodes, FvpVector *bulges) {
  FvpLatticePoint lattice[FVP_MOST_LATTICE_NODES];
  FvpVector corners[8];
  PetscBool any = PETSC_FALSE;

  corners_of(part, points, corners);
  for (int m = 0, n = fvp_element_lattice(part->element, part->order, lattice); m < n; m++) {
    const FvpLatticePoint point = lattice[m];
    const FvpVector at = fvp_lattice_coordinates(point, part->order);
    const PetscBool at_corner =
        !(point.i % part->order || point.j % part->order || point.k % part->order);
    PetscReal size;
    bulges[m] = (FvpVector){0, 0, 0};
    /* A fan's hub is no vertex, so it may bulge. */
    if (at_corner && !(m == 0 && part->vertices[0] == FVP_HUB)) continue;
    if (edges_only && __builtin_popcount(fvp_blend_support(part->element, at)) > 2) continue;
    const FvpVector flat = flat_point(part->element, corners, at, &size);
    const FvpVector bulge = fvp_subtract(nodes[m], flat);
    if (fvp_norm(bulge) <= least_bulge * size + roundings * fvp_norm(flat)) continue;
    bulges[m] = bulge;
    any = PETSC_TRUE;
  }
  return any;
}

PetscErrorCode fvp_curves_add(FvpCells *cells, PetscInt c, int order, FvpNodeLayout layout,
                              const FvpVector *nodes) {
  FvpCurve curve = {order, layout == FVP_NODES_BY_SIDES, 0, NULL};
  const PetscBool edges_only = layout == FVP_NODES_ON_EDGES;

  if (order == 1) return 0;
  PetscCall(make_room(cells, c, order, curve.by_sides, &curve.n_nodes));
  FvpVector *bulges = cells->curves.bulges + cells->curves.n_bulges;
  for (FvpPartWalk part = fvp_curves_walk(cells, c, order, curve.by_sides); fvp_part_next(&part);)
    if (measure_bulges(&part, cells->vertices, edges_only, nodes + part.start,
                       bulges + part.start) &&
        edges_only)
      fvp_blend_from_edges(part.element, order, bulges);
  curve.bulges = bulges;
  return keep(cells, c, curve);
}

PetscErrorCode fvp_curves_set(FvpCells *cells, PetscInt c, FvpCurve curve) {
  PetscInt n_nodes;

  if (curve.order == 1) return 0;
  PetscCall(make_room(cells, c, curve.order, curve.by_sides, &n_nodes));
  FVP_REQUIRE(n_nodes == curve.n_nodes,
              "%s: the curved cell %" PetscInt_FMT " has %" PetscInt_FMT
              " nodes, but its shape and order call for %" PetscInt_FMT,
              cells->source, c, curve.n_nodes, n_nodes);
  memcpy(cells->curves.bulges + cells->curves.n_bulges, curve.bulges,
         n_nodes * sizeof *curve.bulges);
  return keep(cells, c, curve);
}

PetscReal fvp_curves_reach(const FvpCells *cells, PetscInt c) {
  const FvpCurve curve = fvp_curves_get(cells, c);
  PetscReal most = 0;

  for (PetscInt m = 0; m < curve.n_nodes; m++) most = fmax(most, fvp_norm(curve.bulges[m]));
  return overshoot[curve.order] * most;
}
