#include "mesh/geometry/geometry.h"

#include "mesh/mirror.h"

/* A cell is flat if it is no thicker than this times its largest coordinate: a few roundings. */
static const PetscReal flat_tolerance = 4 * PETSC_MACHINE_EPSILON;

/* A cell is open if its sides' area vectors sum to more than this times its surface area. */
static const PetscReal open_tolerance = 1e-6;

/* Sums over a cell's surface, relative to `origin`. */
typedef struct {
  FvpVector origin;
  FvpVector moment;  /* of volume */
  FvpVector opening; /* the sum of the area vectors */
  PetscReal volume;  /* negative for an inverted cell */
  PetscReal surface, least_side;
} CellSums;

static inline FvpFace edge_face(FvpVector a, FvpVector b) {
  const FvpVector along = fvp_subtract(b, a);
  return (FvpFace){{along.y, -along.x, 0}, fvp_step(a, 0.5, along)};
}

static inline FvpFace triangle_face(FvpVector a, FvpVector b, FvpVector c) {
  const FvpVector u = fvp_subtract(b, a), v = fvp_subtract(c, a);
  return (FvpFace){fvp_scale(0.5, fvp_cross(u, v)), fvp_step(a, 1.0 / 3, fvp_add(u, v))};
}

/* Each triangle weighs by its area projected on the face's plane, which is negative where the fan
 * of a concave face doubles back. */
static FvpFace fan_face(const FvpVector *points, const FvpSideWalk *side) {
  const FvpVector hub = fvp_side_hub(points, side);
  FvpVector area = {0, 0, 0}, moments[3] = {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
  FvpVector u = fvp_subtract(points[side->vertices[side->n_vertices - 1]], hub);

  for (PetscInt i = 0; i < side->n_vertices; i++) {
    const FvpVector v = fvp_subtract(points[side->vertices[i]], hub);
    const FvpVector twice_area = fvp_cross(u, v), sum = fvp_add(u, v);
    area = fvp_add(area, twice_area);
    moments[0] = fvp_step(moments[0], sum.x, twice_area);
    moments[1] = fvp_step(moments[1], sum.y, twice_area);
    moments[2] = fvp_step(moments[2], sum.z, twice_area);
    u = v;
  }
  const FvpVector shift = {fvp_dot(moments[0], area), fvp_dot(moments[1], area),
                           fvp_dot(moments[2], area)};
  return (FvpFace){fvp_scale(0.5, area), fvp_step(hub, 1 / (3 * fvp_dot(area, area)), shift)};
}

FvpFace fvp_geometry_face(const FvpVector *points, const FvpSideWalk *side) {
  const PetscInt *v = side->vertices;

  if (side->n_vertices == 2) return edge_face(points[v[0]], points[v[1]]);
  if (side->n_vertices == 3) return triangle_face(points[v[0]], points[v[1]], points[v[2]]);
  return fan_face(points, side);
}

PetscInt fvp_mesh_faces(const FvpMesh *mesh, PetscInt c, FvpFace *faces) {
  FvpSideWalk side = fvp_cells_walk(mesh->cells, c);
  const FvpVector *points = mesh->points;
  const PetscInt *v = side.nodes, n = side.n_sides;

  if (side.shape == FVP_POLYGON) {
    for (PetscInt s = 0; s < n; s++)
      faces[s] = edge_face(points[v[s]], points[v[s + 1 < n ? s + 1 : 0]]);
  } else if (side.shape == FVP_TETRAHEDRON) {
    for (PetscInt s = 0; s < 4; s++) {
      const int *corner = fvp_shape_tables[FVP_TETRAHEDRON].sides[s].corners;
      faces[s] = triangle_face(points[v[corner[0]]], points[v[corner[1]]], points[v[corner[2]]]);
    }
  } else {
    while (fvp_side_next(&side)) faces[side.index] = fvp_geometry_face(points, &side);
  }
  return n;
}

static inline void add_side(CellSums *sums, FvpVector area) {
  const PetscReal size = fvp_norm(area);
  sums->opening = fvp_add(sums->opening, area);
  sums->surface += size;
  sums->least_side = PetscMin(sums->least_side, size);
}

static void sum_polygon(const FvpVector *points, FvpSideWalk side, CellSums *sums) {
  FvpVector a = fvp_subtract(points[side.nodes[side.n_sides - 1]], sums->origin);

  for (PetscInt s = 0; s < side.n_sides; s++) {
    const FvpVector b = fvp_subtract(points[side.nodes[s]], sums->origin);
    const PetscReal area = 0.5 * (a.x * b.y - a.y * b.x);
    sums->volume += area;
    sums->moment = fvp_step(sums->moment, area * (1.0 / 3), fvp_add(a, b));
    add_side(sums, edge_face(a, b).area);
    a = b;
  }
}

static void sum_tetrahedron(const FvpVector *points, const PetscInt *nodes, CellSums *sums) {
  const FvpVector a = fvp_subtract(points[nodes[1]], sums->origin);
  const FvpVector b = fvp_subtract(points[nodes[2]], sums->origin);
  const FvpVector c = fvp_subtract(points[nodes[3]], sums->origin);

  sums->volume = fvp_dot(fvp_cross(a, b), c) * (1.0 / 6);
  sums->moment = fvp_scale(0.25 * sums->volume, fvp_add(a, fvp_add(b, c)));
  add_side(sums, fvp_scale(0.5, fvp_cross(b, a)));
  add_side(sums, fvp_scale(0.5, fvp_cross(a, c)));
  add_side(sums, fvp_scale(0.5, fvp_cross(c, b)));
  add_side(sums, triangle_face(a, b, c).area);
}

static void sum_polyhedron(const FvpVector *points, FvpSideWalk side, CellSums *sums) {
  while (fvp_side_next(&side)) {
    const FvpVector hub = fvp_subtract(fvp_side_hub(points, &side), sums->origin);
    FvpVector a = fvp_subtract(points[side.vertices[side.n_vertices - 1]], sums->origin);
    FvpVector area = {0, 0, 0};
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      const FvpVector b = fvp_subtract(points[side.vertices[i]], sums->origin);
      const FvpVector part = triangle_face(hub, a, b).area;
      const PetscReal volume = fvp_dot(part, hub) * (1.0 / 3);
      sums->volume += volume;
      sums->moment = fvp_step(sums->moment, 0.25 * volume, fvp_add(hub, fvp_add(a, b)));
      area = fvp_add(area, part);
      a = b;
    }
    add_side(sums, area);
  }
}

static CellSums sum_cell(const FvpMesh *mesh, PetscInt c) {
  const FvpSideWalk side = fvp_cells_walk(mesh->cells, c);
  const PetscInt first = side.nodes[side.shape == FVP_POLYHEDRON];
  CellSums sums = {.origin = mesh->points[first], .least_side = PETSC_MAX_REAL};

  if (side.shape == FVP_POLYGON)
    sum_polygon(mesh->points, side, &sums);
  else if (side.shape == FVP_TETRAHEDRON)
    sum_tetrahedron(mesh->points, side.nodes, &sums);
  else
    sum_polyhedron(mesh->points, side, &sums);
  return sums;
}

/* What is wrong with a cell, or NULL. */
static const char *fault(const CellSums *sums, PetscInt dim) {
  const FvpVector at = sums->origin;
  const PetscReal size = dim == 2 ? sums->surface : sqrt(sums->surface);
  const PetscReal reach = fabs(at.x) + fabs(at.y) + fabs(at.z) + size;
  const PetscReal gap = open_tolerance * sums->surface;

  if (!isfinite(sums->moment.x + sums->moment.y + sums->moment.z + gap * gap))
    return "is too large to measure";
  if (fvp_dot(sums->opening, sums->opening) > gap * gap)
    return "is open: a face is missing, or points the other way";
  if (!(fabs(sums->volume) > flat_tolerance * reach * sums->surface)) return "has zero volume";
  return sums->least_side > 0 ? NULL : "has a face of zero area: merge its repeated vertices";
}

PetscErrorCode fvp_geometry_compute(FvpMesh *mesh) {
  FVP_SCOPED unsigned char *inverted = NULL;
  FvpCells *cells = mesh->cells;

  FVP_ALLOC(mesh->n_cells, &mesh->centroids);
  FVP_ALLOC(mesh->n_cells, &mesh->volumes);
  FVP_ALLOC(mesh->n_cells, &mesh->thicknesses);
  FVP_ALLOC(mesh->n_cells, &inverted);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    const CellSums sums = sum_cell(mesh, c);
    const char *why = fault(&sums, mesh->dim);
    FVP_REQUIRE(
        !why,
        "%s: cell %" PetscInt_FMT " (counting from 0), with a corner at " FVP_POINT_FORMAT ", %s",
        cells->source, cells->cell_ids[c], FVP_POINT(fvp_mesh_to_space(mesh, sums.origin)), why);
    mesh->centroids[c] = fvp_step(sums.origin, 1 / sums.volume, sums.moment);
    mesh->volumes[c] = fabs(sums.volume);
    mesh->thicknesses[c] = mesh->volumes[c] / sums.surface;
    inverted[c] = sums.volume < 0;
    if (inverted[c]) fvp_mirror_cell(cells, c);
  }
  for (PetscInt t = 0; t < fvp_cells_n_all_tags(cells); t++) {
    FvpTag *tag = fvp_cells_tag(cells, t);
    if (inverted[tag->cell]) tag->side = fvp_mirror_side(cells, tag->cell, tag->side);
  }
  return 0;
}
