#include "mesh/shape.h"

/* clang-format off */
const FvpShapeTable fvp_shape_tables[FVP_POLYHEDRON] = {
    [FVP_TETRAHEDRON] = {4, 4,
        {{3, {0, 2, 1}}, {3, {0, 1, 3}}, {3, {0, 3, 2}}, {3, {1, 2, 3}}},
        {0, 2, 1, 3}},
    [FVP_PYRAMID] = {5, 5,
        {{4, {0, 3, 2, 1}}, {3, {0, 1, 4}}, {3, {1, 2, 4}}, {3, {2, 3, 4}}, {3, {3, 0, 4}}},
        {0, 3, 2, 1, 4}},
    [FVP_PRISM] = {6, 5,
        {{3, {0, 2, 1}}, {3, {3, 4, 5}}, {4, {0, 1, 4, 3}}, {4, {1, 2, 5, 4}}, {4, {2, 0, 3, 5}}},
        {0, 2, 1, 3, 5, 4}},
    /* The sides of a lattice cell are xmin, xmax, ymin, ymax, zmin, zmax. */
    [FVP_HEXAHEDRON] = {8, 6,
        {{4, {0, 4, 7, 3}}, {4, {1, 2, 6, 5}}, {4, {0, 1, 5, 4}},
         {4, {3, 7, 6, 2}}, {4, {0, 3, 2, 1}}, {4, {4, 5, 6, 7}}},
        {0, 3, 2, 1, 4, 7, 6, 5}},
};
/* clang-format on */

FvpVector fvp_side_hub(const FvpVector *points, const FvpSideWalk *side) {
  const FvpVector first = points[side->vertices[0]];
  FvpVector sum = {0, 0, 0};

  for (PetscInt i = 1; i < side->n_vertices; i++)
    sum = fvp_add(sum, fvp_subtract(points[side->vertices[i]], first));
  return fvp_step(first, 1.0 / side->n_vertices, sum);
}
