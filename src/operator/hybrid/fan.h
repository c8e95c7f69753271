/* A side's fan of triangles, in an order on which both of its cells agree to the last bit.
 *
 * The normal of a warped side turns, so one polynomial cannot hold its flux. Cut into these
 * triangles it can, and its cells become flat polyhedra; but their matrices grow sixteenfold or
 * more. So a quadrilateral that is only mildly warped stays whole, and rules.c makes it meet linear
 * fields. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
  const FvpVector *points;
  FvpSideWalk side;
  PetscInt first, step; /* it starts at the lowest id, and goes on to the lower neighbour */
} FvpFan;

/* A fan is not to be copied. */
void fvp_fan_start(const FvpMesh *mesh, PetscInt c, PetscInt side, FvpFan *fan);

/* i runs from 0 to n_vertices, which is the first again. */
static inline PetscInt fvp_fan_vertex(const FvpFan *fan, PetscInt i) {
  const PetscInt n = fan->side.n_vertices, j = fan->first + fan->step * i;
  return fan->side.vertices[j < 0 ? j + n : j < n ? j : j - n];
}

/* Gives triangle i, hub first, and returns its area vector out of the cell. */
FvpVector fvp_fan_triangle(const FvpFan *fan, PetscInt i, FvpVector corners[3]);

/* Whether the side is too warped for one polynomial of this degree. */
PetscBool fvp_fan_is_needed(const FvpMesh *mesh, PetscInt c, PetscInt side, PetscInt degree);

/* Whether triangle i has an area. */
PetscBool fvp_fan_has_triangle(const FvpFan *fan, PetscInt i);

/* Which side of the cell across is the same face. */
PetscInt fvp_fan_twin_side(const FvpMesh *mesh, PetscInt c, PetscInt side);
