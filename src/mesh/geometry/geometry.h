/* Centroids, areas and volumes.
 *
 * A face of more than three vertices is the fan of triangles about the mean of its vertices, so it
 * may be warped or concave, and both of its cells see the same surface. All sums are taken relative
 * to a nearby vertex, which keeps their digits far from the origin. */
#pragma once

#include "mesh/layout.h"

FvpFace fvp_geometry_face(const FvpVector *points, const FvpSideWalk *side);

/* Fills `faces`, which has room for most_sides, with the sides of cell c; returns their number. */
PetscInt fvp_mesh_faces(const FvpMesh *mesh, PetscInt c, FvpFace *faces);

/* Fills the centroids, volumes and thicknesses, and turns inverted cells outward. Refuses flat and
 * open cells. Not collective. */
PetscErrorCode fvp_geometry_compute(FvpMesh *mesh);

/* Where along d = N - P the face's centroid c is nearest: c' = P + w d, with w in [0, 1].
 * Unclamped, w leaves that range on Kershaw meshes and the corrected Gauss gradient becomes nearly
 * singular. */
static inline PetscReal fvp_geometry_weight(FvpVector to_face, FvpVector d) {
  const PetscReal w = fvp_dot(to_face, d) / fvp_dot(d, d);
  return w > 0 ? PetscMin(w, 1) : 0;
}
