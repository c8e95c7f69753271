/* The map from a reference element to the true cell, and back. Not collective. */
#pragma once

#include "mesh/curved/curves.h"
#include "mesh/mesh.h"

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
