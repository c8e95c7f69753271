/* A side's fan of triangles, in an order on which both of its cells agree to the last bit.
 *
 * One polynomial on a warped side cannot hold the flux of even a linear field, because the normal
 * turns. So such a side is cut into these triangles, and its cells become flat polyhedra. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
  const FvpVector *points;
  FvpSideWalk side;
  PetscInt first, step; /* it starts at the lowest id, and goes on to the lower neighbour */
} FvpFan;

/* A fan is not to be copied. */
void fvp_fan_start(const FvpMesh *mesh, PetscInt c, PetscInt side, FvpFan *fan);

static inline PetscInt fvp_fan_vertex(const FvpFan *fan, PetscInt i) {
  const PetscInt n = fan->side.n_vertices;
  return fan->side.vertices[(fan->first + n + fan->step * i) % n];
}

/* Gives triangle i, hub first, and returns its area vector out of the cell. */
FvpVector fvp_fan_triangle(const FvpFan *fan, PetscInt i, FvpVector corners[3]);

/* Whether the side is too warped for one polynomial of this degree. */
PetscBool fvp_fan_is_needed(const FvpMesh *mesh, PetscInt c, PetscInt side, PetscInt degree);

/* Whether triangle i has an area. */
PetscBool fvp_fan_has_triangle(const FvpFan *fan, PetscInt i);
