/* The map from a reference element to the true cell, and back. Not collective. */
#pragma once

#include "mesh/curved/curves.h"
#include "mesh/layout.h"

typedef struct {
  FvpElement element;
  int order;            /* 1 for a flat cell, which has no bulges */
  FvpVector corners[8]; /* in the order of shape.h */
  FvpVector bulges[FVP_MOST_LATTICE_NODES];
} FvpMap;

typedef struct {
  FvpVector point;
  FvpVector tangents[3]; /* the Jacobian's columns; in 2D the third is (0, 0, 1) */
} FvpImage;

/* Each gives the map of cell c: in the input's coordinates, or in the mesh's frame. They return
 * false, and give none, for a cell that is no element or is curved by sides. */
PetscBool fvp_map_in_space(const FvpCells *cells, PetscInt c, FvpMap *map);
PetscBool fvp_map_in_frame(const FvpMesh *mesh, PetscInt c, FvpMap *map);

FvpImage fvp_map_apply(const FvpMap *map, FvpVector reference);

static inline PetscReal fvp_image_determinant(const FvpImage *image) {
  return fvp_dot(fvp_cross(image->tangents[0], image->tangents[1]), image->tangents[2]);
}

/* Finds the reference coordinates of a point in the mesh's frame, and returns 0 to round-off. For
 * a point outside the cell it finds a near one on the cell's surface, and returns their distance.
 */
PetscReal fvp_map_invert(const FvpMap *map, FvpVector point, FvpVector *reference);

/* How far a point is outside the true cell c, of any shape, curved or not: 0 to round-off if it is
 * inside or on it. Cells within fvp_curves_reach() of a point may hold it. */
PetscReal fvp_map_distance(const FvpMesh *mesh, PetscInt c, FvpVector point);

/* How far a point is from a true side of cell c. */
PetscReal fvp_map_side_distance(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side,
                                FvpVector point);

/* for (FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, &side); fvp_patch_next(&walk, &map);) ...
 * gives the map of each patch (curves.h) of a side, in the mesh's frame. It starts at the vertex of
 * lowest id and goes on to the lower of its neighbours, so both cells of a face get the same maps.
 * A patch that does not bulge has order 1. */
typedef struct {
  const FvpMesh *mesh;
  PetscInt cell;
  const FvpSideWalk *side;
  int sign; /* 1 if fvp_image_normal() points out of the cell, else -1 */
  PetscInt first, n_visited;
  FvpVector hub;
} FvpPatchWalk;

FvpPatchWalk fvp_map_walk_patches(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side);
PetscBool fvp_patch_next(FvpPatchWalk *walk, FvpMap *map);

/* A patch's area vector for a unit of its reference element, in a mesh of that dimension. */
static inline FvpVector fvp_image_normal(const FvpImage *image, PetscInt dim) {
  const FvpVector *t = image->tangents;
  return dim == 2 ? (FvpVector){t[0].y, -t[0].x, 0} : fvp_cross(t[0], t[1]);
}

/* Adds a function times a vector. */
static inline void fvp_image_add(FvpImage *image, FvpJet function, FvpVector vector) {
  image->point = fvp_step(image->point, function.value, vector);
  image->tangents[0] = fvp_step(image->tangents[0], function.slope.x, vector);
  image->tangents[1] = fvp_step(image->tangents[1], function.slope.y, vector);
  image->tangents[2] = fvp_step(image->tangents[2], function.slope.z, vector);
}
