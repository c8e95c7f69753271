#include "mesh/curved/map.h"

#include "mesh/geometry/locate.h"

enum { MOST_STEPS = 40 };

/* In reference coordinates: Newton's method has arrived, and the next step would be round-off. */
static const PetscReal least_step = 1e-13;

static PetscBool flat_map(const FvpCells *cells, const FvpVector *points, PetscInt c, FvpMap *map) {
  map->element = fvp_curves_element(cells, c);
  map->order = 1;
  if (map->element == FVP_ELEMENT_NONE) return PETSC_FALSE;
  for (PetscInt i = cells->node_start[c], a = 0; i < cells->node_start[c + 1]; i++)
    map->corners[a++] = points[cells->nodes[i]];
  return !fvp_curves_is_curved(cells, c) || !cells->curves.entries[c].by_sides;
}

static FvpVector into_frame(const FvpMesh *mesh, FvpVector bulge) {
  bulge = fvp_mesh_from_space(mesh, bulge);
  if (mesh->dim == 2) bulge.z = 0;
  return bulge;
}

PetscBool fvp_map_in_space(const FvpCells *cells, PetscInt c, FvpMap *map) {
  if (!flat_map(cells, cells->vertices, c, map)) return PETSC_FALSE;
  const FvpCurve curve = fvp_curves_get(cells, c);
  map->order = curve.order;
  for (PetscInt m = 0; m < curve.n_nodes; m++) map->bulges[m] = curve.bulges[m];
  return PETSC_TRUE;
}

PetscBool fvp_map_in_frame(const FvpMesh *mesh, PetscInt c, FvpMap *map) {
  if (!flat_map(mesh->cells, mesh->points, c, map)) return PETSC_FALSE;
  const FvpCurve curve = fvp_curves_get(mesh->cells, c);
  map->order = curve.order;
  for (PetscInt m = 0; m < curve.n_nodes; m++) map->bulges[m] = into_frame(mesh, curve.bulges[m]);
  return PETSC_TRUE;
}

/* Takes a patch's bulges from the element or the stored patch that holds it. `places` are the
 * positions of its corners in the side; for a fan, those of the two that are not the hub. */
static void bend_patch(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side,
                       const PetscInt *places, FvpMap *map) {
  const FvpCurve curve = fvp_curves_get(mesh->cells, c);
  const PetscInt n = side->n_vertices;
  const PetscBool forward = (places[0] + 1) % n == places[1];
  const PetscInt blade = n <= 4 ? 0 : places[forward ? 0 : 1];
  FvpPartWalk part = fvp_curves_walk(mesh->cells, c, curve.order, curve.by_sides);
  int corners[4] = {0, forward ? 1 : 2, forward ? 2 : 1, 0}, indices[FVP_MOST_LATTICE_NODES];

  while (fvp_part_next(&part) && curve.by_sides &&
         !(part.side.index == side->index && part.blade == blade))
    continue;
  for (int a = 0; a < n && n <= 4; a++) {
    if (curve.by_sides)
      corners[a] = (int)places[a];
    else if (side->shape == FVP_POLYGON)
      corners[a] = (int)((side->index + places[a]) % side->n_sides);
    else
      corners[a] = fvp_shape_tables[side->shape].sides[side->index].corners[places[a]];
  }
  const int n_nodes =
      fvp_element_restrict(part.element, curve.order, map->element, corners, indices);
  for (int m = 0; m < n_nodes; m++) {
    map->bulges[m] = into_frame(mesh, curve.bulges[part.start + indices[m]]);
    if (fvp_dot(map->bulges[m], map->bulges[m]) > 0) map->order = curve.order;
  }
}

FvpPatchWalk fvp_map_walk_patches(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side) {
  const PetscInt n = side->n_vertices, *ids = mesh->cells->vertex_ids, *v = side->vertices;
  FvpPatchWalk walk = {mesh, c, side, .sign = 1};

  for (PetscInt i = 1; i < n; i++)
    if (ids[v[i]] < ids[v[walk.first]]) walk.first = i;
  const PetscInt next = walk.first + 1 < n ? walk.first + 1 : 0;
  if (n == 2 ? walk.first == 1 : ids[v[next]] > ids[v[(walk.first ? walk.first : n) - 1]])
    walk.sign = -1;
  if (n > 4) walk.hub = fvp_side_hub(mesh->points, side);
  return walk;
}

PetscBool fvp_patch_next(FvpPatchWalk *walk, FvpMap *map) {
  const PetscInt n = walk->side->n_vertices, is_fan = n > 4;
  PetscInt places[4] = {0};

  if (walk->n_visited == (is_fan ? n : 1)) return PETSC_FALSE;
  map->element = fvp_curves_patch_element(n);
  map->order = 1;
  map->corners[0] = walk->hub;
  for (PetscInt a = 0; a < (is_fan ? 2 : n); a++) {
    places[a] = (walk->first + n + walk->sign * (walk->n_visited + a)) % n;
    map->corners[is_fan + a] = walk->mesh->points[walk->side->vertices[places[a]]];
  }
  walk->n_visited++;
  if (fvp_curves_is_curved(walk->mesh->cells, walk->cell))
    bend_patch(walk->mesh, walk->cell, walk->side, places, map);
  return PETSC_TRUE;
}

FvpImage fvp_map_apply(const FvpMap *map, FvpVector reference) {
  FvpJet functions[FVP_MOST_LATTICE_NODES];
  FvpImage image = {{0, 0, 0}, {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}};

  fvp_element_corner_functions(map->element, reference, functions);
  for (int a = 1; a < fvp_element_n_corners(map->element); a++)
    fvp_image_add(&image, functions[a], fvp_subtract(map->corners[a], map->corners[0]));
  if (map->order > 1) {
    fvp_element_functions(map->element, map->order, reference, functions);
    for (int m = 0, n = fvp_element_n_nodes(map->element, map->order); m < n; m++)
      fvp_image_add(&image, functions[m], map->bulges[m]);
  }
  image.point = fvp_add(map->corners[0], image.point);
  if (fvp_element_dim(map->element) < 3) image.tangents[2] = (FvpVector){0, 0, 1};
  return image;
}

/* The step in reference coordinates that best closes a gap. */
static FvpVector newton_step(FvpImage image, int dim, FvpVector gap) {
  FvpVector *t = image.tangents;

  if (dim == 1) return (FvpVector){fvp_dot(gap, t[0]) / fvp_dot(t[0], t[0]), 0, 0};
  if (dim == 2) t[2] = fvp_unit(fvp_cross(t[0], t[1]));
  const FvpVector step = {fvp_dot(gap, fvp_cross(t[1], t[2])), fvp_dot(gap, fvp_cross(t[2], t[0])),
                          fvp_dot(gap, fvp_cross(t[0], t[1]))};
  return fvp_scale(1 / fvp_image_determinant(&image), step);
}

PetscReal fvp_map_invert(const FvpMap *map, FvpVector point, FvpVector *reference) {
  const FvpVector inside = fvp_element_clamp(map->element, (FvpVector){0.3, 0.3, 0.3});
  FvpVector at = inside;
  PetscReal least = INFINITY;

  *reference = at;
  for (int i = 0; i < MOST_STEPS; i++) {
    const FvpImage image = fvp_map_apply(map, at);
    const FvpVector gap = fvp_subtract(point, image.point), last = at;
    const FvpVector step = newton_step(image, fvp_element_dim(map->element), gap);
    if (fvp_norm(gap) < least) {
      least = fvp_norm(gap);
      *reference = at;
    }
    /* The Jacobian may vanish at a corner. */
    at = isfinite(fvp_norm(step)) ? fvp_element_clamp(map->element, fvp_add(at, step))
                                  : fvp_step(at, 0.1, fvp_subtract(inside, at));
    if (fvp_norm(fvp_subtract(at, last)) < least_step) break;
  }
  return least;
}

/* Lowers `least` to the distance of a side's patches. `depth` gets how far the point is behind the
 * tangent plane at the nearest place. */
static void approach_side(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side, FvpVector point,
                          PetscReal *least, PetscReal *depth) {
  FvpMap patch;

  for (FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, side); fvp_patch_next(&walk, &patch);) {
    FvpVector reference;
    const PetscReal distance = fvp_map_invert(&patch, point, &reference);
    if (!(distance < *least)) continue;
    const FvpImage image = fvp_map_apply(&patch, reference);
    *least = distance;
    *depth = walk.sign * fvp_dot(fvp_subtract(image.point, point),
                                 fvp_unit(fvp_image_normal(&image, mesh->dim)));
  }
}

PetscReal fvp_map_side_distance(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side,
                                FvpVector point) {
  PetscReal least = INFINITY, depth = 0;

  if (!fvp_curves_is_curved(mesh->cells, c)) return fvp_locate_distance(mesh, side, point);
  if (mesh->dim == 2) point.z = mesh->centroids[c].z;
  approach_side(mesh, c, side, point, &least, &depth);
  return least;
}

PetscReal fvp_map_distance(const FvpMesh *mesh, PetscInt c, FvpVector point) {
  const PetscReal square_on = 0.999; /* a cosine: the nearest place is not on an edge */
  PetscReal least = INFINITY, depth = 0;
  FvpVector reference;
  FvpMap map;

  if (mesh->dim == 2) point.z = mesh->centroids[c].z;
  if (!fvp_curves_is_curved(mesh->cells, c)) {
    if (fvp_locate_is_inside(mesh, c, point)) return 0;
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);)
      least = fmin(least, fvp_locate_distance(mesh, &side, point));
    return least;
  }
  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);)
    approach_side(mesh, c, &side, point, &least, &depth);
  if (fvp_map_in_frame(mesh, c, &map)) return fmin(least, fvp_map_invert(&map, point, &reference));
  if (fabs(depth) > square_on * least) return depth > 0 ? 0 : least;
  return fvp_locate_is_inside(mesh, c, point) ? 0 : least;
}
