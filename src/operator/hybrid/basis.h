/* A cell's basis: monomials, ordered by degree, in a frame that makes the cell round. */
#pragma once

#include "base/dense.h"
#include "mesh/mesh.h"

enum { FVP_MOST_FACE_TERMS = 6, FVP_MOST_CELL_TERMS = 20, FVP_MOST_MOMENTS = 35 };

/* The monomials' variables are  axes (x - origin).  The origin is the centroid. */
typedef struct {
  FvpVector origin;
  FvpMatrix axes;
} FvpCellFrame;

/* All monomials up to degree 4. */
typedef struct {
  int powers[FVP_MOST_MOMENTS][3];
  int lower[FVP_MOST_MOMENTS][3]; /* the monomial with one power less; 0 if there is none */
  int axis[FVP_MOST_MOMENTS];     /* one whose power is positive */
} FvpMonomials;

FvpMonomials fvp_monomials_list(PetscInt dim);

/* How many have at most this degree. */
static inline int fvp_monomials_count(PetscInt dim, PetscInt degree) {
  int count = 1;
  for (int i = 1; i <= dim; i++) count = count * ((int)degree + i) / i;
  return count;
}

/* The position of the monomial with these powers, which is in the list. */
int fvp_monomials_find(const FvpMonomials *monomials, const int powers[3]);

/* The first n monomials at a point of the frame. */
static inline void fvp_monomials_evaluate(const FvpMonomials *monomials, int n, FvpVector at,
                                          PetscReal *values) {
  const PetscReal variables[3] = {at.x, at.y, at.z};

  values[0] = 1;
  for (int t = 1; t < n; t++) {
    const int axis = monomials->axis[t];
    values[t] = variables[axis] * values[monomials->lower[t][axis]];
  }
}

/* The gradient of monomial t in the frame, from the values of all. */
static inline FvpVector fvp_monomials_slope(const FvpMonomials *monomials, int t,
                                            const PetscReal *values) {
  const int *powers = monomials->powers[t], *lower = monomials->lower[t];
  return (FvpVector){powers[0] * values[lower[0]], powers[1] * values[lower[1]],
                     powers[2] * values[lower[2]]};
}

static inline FvpVector fvp_frame_place(const FvpCellFrame *frame, FvpVector x) {
  return fvp_matrix_apply(&frame->axes, fvp_subtract(x, frame->origin));
}

/* If cell c is a triangle or a tetrahedron, gives the positions of its corners among its nodes, by
 * rising id, and returns true. */
PetscBool fvp_simplex_order(const FvpMesh *mesh, PetscInt c, int order[4]);

/* A simplex's frame takes its edges from the first corner, in that order, to the unit vectors. In
 * any other cell's frame the vertices have the second moments of a sphere. */
FvpCellFrame fvp_cell_frame(const FvpMesh *mesh, PetscInt c);
