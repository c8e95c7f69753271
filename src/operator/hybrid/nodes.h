/* A cell's basis at four nodes of a rule at once: each number is a vector with a lane for each. */
#pragma once

#include "mesh/geometry/quadrature.h"
#include "operator/hybrid/lanes.h"

/* What takes or returns lanes here is inlined, so no calling convention applies. */
#pragma GCC diagnostic ignored "-Wpsabi"

typedef struct {
  FvpLanes x, y, z;
} FvpLaneVector;

/* Four numbers from `first` on, that lie `stride` apart; zeros where fewer are `left`. */
FVP_INLINE FvpLanes fvp_lanes_gather(const PetscReal *first, size_t stride, PetscInt left) {
  return (FvpLanes){first[0], left > 1 ? first[stride] : 0, left > 2 ? first[2 * stride] : 0,
                    left > 3 ? first[3 * stride] : 0};
}

FVP_INLINE FvpLaneVector fvp_lanes_apply(const FvpMatrix *m, FvpLaneVector a) {
  return (FvpLaneVector){m->x.x * a.x + m->x.y * a.y + m->x.z * a.z,
                         m->y.x * a.x + m->y.y * a.y + m->y.z * a.z,
                         m->z.x * a.x + m->z.y * a.y + m->z.z * a.z};
}

FVP_INLINE FvpLanes fvp_lanes_dot(FvpLaneVector a, FvpLaneVector b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline PetscReal fvp_lanes_sum(const FvpLanes *a) {
  return ((*a)[0] + (*a)[2]) + ((*a)[1] + (*a)[3]);
}

/* Four nodes from `nodes` on, less the frame's origin. Where fewer are `left`, the last repeats. */
FVP_INLINE FvpLaneVector fvp_lanes_arms(const FvpCellFrame *frame, const FvpNode *nodes,
                                        PetscInt left) {
  const FvpVector a = nodes[0].point, b = nodes[PetscMin(1, left - 1)].point;
  const FvpVector c = nodes[PetscMin(2, left - 1)].point, d = nodes[PetscMin(3, left - 1)].point;

  return (FvpLaneVector){(FvpLanes){a.x, b.x, c.x, d.x} - frame->origin.x,
                         (FvpLanes){a.y, b.y, c.y, d.y} - frame->origin.y,
                         (FvpLanes){a.z, b.z, c.z, d.z} - frame->origin.z};
}

/* The monomials up to a degree, in the order of fvp_monomials_list(), at places in the frame. Each
 * degree has a row for each power of z, and is made from the degree before. */
FVP_INLINE void fvp_lanes_monomials(const int dim, const int degree, FvpLaneVector at,
                                    FvpLanes *values) {
  int from = 0, to = 1;

  values[0] = (FvpLanes){0} + 1;
#pragma GCC unroll 4
  for (int d = 1; d <= degree; d++) {
    const int n_rows = dim == 3 ? d : 1;
#pragma GCC unroll 4
    for (int z = 0; z < n_rows; z++) {
#pragma GCC unroll 4
      for (int y = 0; y < d - z; y++) values[to++] = at.x * values[from++];
      values[to++] = at.y * values[from - 1];
    }
    if (dim == 3) values[to++] = at.z * values[from - 1];
  }
}

/* The gradient of monomial t in the frame, from the values of all. */
FVP_INLINE FvpLaneVector fvp_lanes_slope(const FvpMonomials *monomials, int t,
                                         const FvpLanes *values) {
  const int *powers = monomials->powers[t], *lower = monomials->lower[t];
  return (FvpLaneVector){(PetscReal)powers[0] * values[lower[0]],
                         (PetscReal)powers[1] * values[lower[1]],
                         (PetscReal)powers[2] * values[lower[2]]};
}

/* Calls an inlined kernel whose first parameters are the dimension and the scheme's degree. */
#define FVP_BY_DEGREE_IN(dim, degree, kernel, ...)                                                 \
  ((degree) == 0   ? kernel(dim, 0, __VA_ARGS__)                                                   \
   : (degree) == 1 ? kernel(dim, 1, __VA_ARGS__)                                                   \
                   : kernel(dim, 2, __VA_ARGS__))
#define FVP_BY_DEGREE(hybrid, kernel, ...)                                                         \
  ((hybrid)->mesh->dim == 2 ? FVP_BY_DEGREE_IN(2, (hybrid)->degree, kernel, __VA_ARGS__)           \
                            : FVP_BY_DEGREE_IN(3, (hybrid)->degree, kernel, __VA_ARGS__))
