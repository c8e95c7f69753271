#include "mesh/joints/overlap.h"

#include <string.h>

/* A corner is on a line or in a plane if it is off by no more than this times the size of its
 * polygon, or by a few roundings of its coordinates. */
static const PetscReal on_tolerance = 1e-10, roundings = 8 * PETSC_MACHINE_EPSILON;

static PetscReal tolerance_of(PetscInt n_corners, const FvpVector *corners) {
  PetscReal squared = 0;

  for (PetscInt i = 1; i < n_corners; i++) {
    const FvpVector arm = fvp_subtract(corners[i], corners[0]);
    squared = PetscMax(squared, fvp_dot(arm, arm));
  }
  return on_tolerance * sqrt(squared) + roundings * fvp_norm(corners[0]);
}

FvpFace fvp_outline_measure(const FvpOutline *outline) {
  const FvpVector *p = outline->corners;
  FvpVector moment = {0, 0, 0};
  PetscReal area = 0;

  if (outline->n_corners == 2) {
    const FvpVector along = fvp_subtract(p[1], p[0]);
    return (FvpFace){fvp_scale(fvp_norm(along), outline->normal), fvp_step(p[0], 0.5, along)};
  }
  for (PetscInt i = 2; i < outline->n_corners; i++) {
    const FvpVector u = fvp_subtract(p[i - 1], p[0]), v = fvp_subtract(p[i], p[0]);
    const PetscReal part = 0.5 * fvp_dot(fvp_cross(u, v), outline->normal);
    area += part;
    moment = fvp_step(moment, part / 3, fvp_add(u, v));
  }
  if (!(area > 0)) return (FvpFace){{0, 0, 0}, {0, 0, 0}};
  return (FvpFace){fvp_scale(area, outline->normal), fvp_step(p[0], 1 / area, moment)};
}

static void copy_outline(const FvpOutline *from, FvpOutline *to) {
  to->n_corners = from->n_corners;
  to->normal = from->normal;
  memcpy(to->corners, from->corners, from->n_corners * sizeof *to->corners);
}

PetscErrorCode fvp_tiles_add(FvpTiles *tiles, PetscInt face, const FvpOutline *outline) {
  const PetscInt n = PetscMin(outline->n_corners, FVP_MOST_TILE_CORNERS);
  FvpOutline part;

  copy_outline(outline, &part);
  part.n_corners = n;
  const PetscReal area = fvp_norm(fvp_outline_measure(&part).area);
  if (area > 0) {
    FVP_RESERVE(tiles->n_tiles + 1, &tiles->tile_capacity, &tiles->tiles);
    FVP_RESERVE(tiles->n_corners + n, &tiles->corner_capacity, &tiles->corners);
    tiles->tiles[tiles->n_tiles++] = (FvpTile){face, tiles->n_corners, n, outline->normal, area};
    for (PetscInt i = 0; i < n; i++) tiles->corners[tiles->n_corners++] = part.corners[i];
  }
  if (n == outline->n_corners) return 0;
  part.n_corners = outline->n_corners - n + 2;
  for (PetscInt i = 1; i < part.n_corners; i++) part.corners[i] = outline->corners[n - 2 + i];
  return fvp_tiles_add(tiles, face, &part);
}

static PetscErrorCode add_triangle(FvpTiles *tiles, PetscInt face, FvpVector a, FvpVector b,
                                   FvpVector c) {
  FvpOutline triangle;

  triangle.n_corners = 3;
  triangle.normal = fvp_unit(fvp_cross(fvp_subtract(b, a), fvp_subtract(c, a)));
  triangle.corners[0] = a;
  triangle.corners[1] = b;
  triangle.corners[2] = c;
  return fvp_tiles_add(tiles, face, &triangle);
}

/* How far p is to the left of the way from a to b, seen against the normal. */
static PetscReal leftward(FvpVector a, FvpVector b, FvpVector p, FvpVector normal) {
  const FvpVector along = fvp_subtract(b, a);
  return fvp_dot(fvp_cross(along, fvp_subtract(p, a)), normal) / fvp_norm(along);
}

static PetscBool is_ear(PetscInt n, const FvpVector *p, PetscInt i, FvpVector normal,
                        PetscReal tolerance) {
  const FvpVector a = p[(i + n - 1) % n], b = p[i], c = p[(i + 1) % n];

  if (!(leftward(a, b, c, normal) > tolerance)) return PETSC_FALSE;
  for (PetscInt j = 2; j < n - 1; j++) {
    const FvpVector q = p[(i + j) % n];
    if (leftward(a, b, q, normal) > -tolerance && leftward(b, c, q, normal) > -tolerance &&
        leftward(c, a, q, normal) > -tolerance)
      return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* Cuts triangles off a plane polygon until what is left has no area. */
static PetscErrorCode clip_ears(const FvpSheet *sheet, PetscInt f, FvpVector normal,
                                PetscReal tolerance, FvpTiles *tiles) {
  FVP_SCOPED FvpVector *p = NULL;
  PetscInt n = sheet->faces[f].n_corners;

  FVP_ALLOC(n, &p);
  memcpy(p, sheet->points + sheet->faces[f].start, n * sizeof *p);
  for (PetscInt i = 0, n_tried = 0; n >= 3 && n_tried < n; i = (i + 1) % n, n_tried++) {
    if (!is_ear(n, p, i, normal, tolerance)) continue;
    PetscCall(add_triangle(tiles, f, p[(i + n - 1) % n], p[i], p[(i + 1) % n]));
    memmove(p + i, p + i + 1, (--n - i) * sizeof *p);
    n_tried = -1;
  }
  return 0;
}

static PetscErrorCode split_face(const FvpSheet *sheet, PetscInt f, FvpTiles *tiles) {
  const PetscInt n = sheet->faces[f].n_corners;
  const FvpVector *p = sheet->points + sheet->faces[f].start;
  const FvpVector normal = fvp_unit(sheet->faces[f].flat.area);
  const PetscReal tolerance = n > 3 ? tolerance_of(n, p) : 0;
  PetscBool is_plane = PETSC_TRUE, is_convex = PETSC_TRUE;
  FvpVector hub = p[0];
  FvpOutline whole;

  for (PetscInt i = 0; i < n && n > 3; i++) {
    hub = fvp_step(hub, 1.0 / n, fvp_subtract(p[i], p[0]));
    if (fabs(fvp_dot(fvp_subtract(p[i], p[0]), normal)) > tolerance) is_plane = PETSC_FALSE;
    if (leftward(p[i], p[(i + 1) % n], p[(i + 2) % n], normal) < -tolerance)
      is_convex = PETSC_FALSE;
  }
  if (is_plane && is_convex && n <= FVP_MOST_TILE_CORNERS) {
    whole.n_corners = n;
    whole.normal = normal;
    memcpy(whole.corners, p, n * sizeof *p);
    return fvp_tiles_add(tiles, f, &whole);
  }
  PetscBool is_star = PETSC_TRUE;
  for (PetscInt i = 0; i < n; i++)
    if (!(leftward(p[i], p[(i + 1) % n], hub, normal) > 0)) is_star = PETSC_FALSE;
  if (!is_star) return clip_ears(sheet, f, normal, tolerance, tiles);
  for (PetscInt i = 0; i < n; i++) PetscCall(add_triangle(tiles, f, hub, p[i], p[(i + 1) % n]));
  return 0;
}

PetscErrorCode fvp_tiles_create(const FvpSheet *sheet, FvpTiles *tiles) {
  for (PetscInt f = 0; f < sheet->n_faces; f++) PetscCall(split_face(sheet, f, tiles));
  return 0;
}

void fvp_tiles_clear(FvpTiles *tiles) {
  free(tiles->tiles);
  free(tiles->corners);
  *tiles = (FvpTiles){0};
}

void fvp_tiles_outline(const FvpTiles *tiles, PetscInt t, FvpOutline *outline) {
  const FvpTile *tile = tiles->tiles + t;

  outline->n_corners = tile->n_corners;
  outline->normal = tile->normal;
  memcpy(outline->corners, tiles->corners + tile->start,
         tile->n_corners * sizeof *outline->corners);
}

FvpBounds fvp_tiles_bounds(const FvpTiles *tiles, PetscInt t, PetscReal margin) {
  FvpBounds box = fvp_bounds_empty();

  for (PetscInt i = 0; i < tiles->tiles[t].n_corners; i++)
    fvp_bounds_include(&box, tiles->corners[tiles->tiles[t].start + i], margin);
  return box;
}

/* The unit vector from edge i of `other` into its shadow along `normal`; for a segment, from corner
 * i. It is zero for an edge that is too short to have a direction. */
static FvpVector inward(const FvpOutline *other, PetscInt i, FvpVector normal,
                        PetscReal tolerance) {
  const FvpVector along =
      fvp_subtract(other->corners[(i + 1) % other->n_corners], other->corners[i]);
  const FvpVector into = other->n_corners == 2 ? fvp_step(along, -fvp_dot(along, normal), normal)
                         : fvp_dot(normal, other->normal) > 0 ? fvp_cross(normal, along)
                                                              : fvp_cross(along, normal);
  const PetscReal length = fvp_norm(into);

  return fvp_scale(length > tolerance || other->n_corners == 2 ? 1 / length : 0, into);
}

/* Keeps the part of an outline that is ahead of a plane (Sutherland and Hodgman). */
static void keep_ahead(FvpOutline *outline, FvpVector origin, FvpVector ahead,
                       PetscReal tolerance) {
  const PetscInt n = outline->n_corners;
  PetscReal heights[FVP_MOST_CLIPPED_CORNERS];
  FvpVector old[FVP_MOST_CLIPPED_CORNERS];
  PetscInt n_ahead = 0, n_behind = 0, n_kept = 0;

  for (PetscInt i = 0; i < n; i++) {
    old[i] = outline->corners[i];
    heights[i] = fvp_dot(fvp_subtract(old[i], origin), ahead);
    if (fabs(heights[i]) <= tolerance) heights[i] = 0;
    n_ahead += heights[i] > 0;
    n_behind += heights[i] < 0;
  }
  if (!n_ahead) outline->n_corners = 0;
  if (!n_ahead || !n_behind) return;
  for (PetscInt i = 0; i < n && n_kept + 2 <= FVP_MOST_CLIPPED_CORNERS; i++) {
    const PetscInt j = (i + 1) % n;
    if (heights[i] >= 0) outline->corners[n_kept++] = old[i];
    if (heights[i] == 0 || heights[j] == 0 || (heights[i] > 0) == (heights[j] > 0) || (n == 2 && i))
      continue;
    outline->corners[n_kept++] =
        fvp_step(old[i], heights[i] / (heights[i] - heights[j]), fvp_subtract(old[j], old[i]));
  }
  outline->n_corners = n_kept;
}

/* An edge this many tolerances long has a direction that is good enough to cut along. */
static const PetscReal shortest_edge = 1e3;

static PetscReal common_tolerance(const FvpOutline *a, const FvpOutline *b) {
  return fmin(tolerance_of(a->n_corners, a->corners), tolerance_of(b->n_corners, b->corners));
}

void fvp_overlap_find(const FvpOutline *own, const FvpOutline *other, FvpOverlap *overlap) {
  const PetscReal tolerance = common_tolerance(own, other);
  FvpOutline *outline = &overlap->outline;

  copy_outline(own, outline);
  for (PetscInt i = 0; i < other->n_corners && outline->n_corners; i++) {
    const FvpVector into = inward(other, i, own->normal, shortest_edge * tolerance);
    if (fvp_dot(into, into) > 0) keep_ahead(outline, other->corners[i], into, tolerance);
  }
  overlap->area = fvp_norm(fvp_outline_measure(outline).area);
  overlap->least_gap = INFINITY;
  overlap->most_gap = -INFINITY;
  for (PetscInt i = 0; i < outline->n_corners; i++) {
    const PetscReal gap =
        fvp_dot(fvp_subtract(other->corners[0], outline->corners[i]), other->normal) /
        fvp_dot(own->normal, other->normal);
    overlap->least_gap = fmin(overlap->least_gap, gap);
    overlap->most_gap = fmax(overlap->most_gap, gap);
  }
}

PetscErrorCode fvp_overlap_subtract(const FvpTiles *tiles, const FvpOutline *other,
                                    FvpTiles *left) {
  for (PetscInt t = 0; t < tiles->n_tiles; t++) {
    FvpOutline inside, outside;
    FvpOverlap overlap;
    fvp_tiles_outline(tiles, t, &inside);
    fvp_overlap_find(&inside, other, &overlap);
    if (!(overlap.area > 0)) {
      PetscCall(fvp_tiles_add(left, tiles->tiles[t].face, &inside));
      continue;
    }
    const PetscReal tolerance = common_tolerance(&inside, other);
    for (PetscInt i = 0; i < other->n_corners; i++) {
      const FvpVector into = inward(other, i, inside.normal, shortest_edge * tolerance);
      if (!(fvp_dot(into, into) > 0)) continue;
      copy_outline(&inside, &outside);
      keep_ahead(&outside, other->corners[i], fvp_scale(-1, into), tolerance);
      keep_ahead(&inside, other->corners[i], into, tolerance);
      PetscCall(fvp_tiles_add(left, tiles->tiles[t].face, &outside));
    }
  }
  return 0;
}
