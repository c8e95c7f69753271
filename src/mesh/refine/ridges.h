/* The lines of a mesh of tetrahedra along which the solution is singular.
 *
 * A *crease* is an edge at which the surface turns inward, materials meet at an angle, or the
 * boundary changes its condition. A *ridge* is a crease whose cells have much more of the error
 * than their neighbours. The solution is smooth along a ridge and steep across it, so it is
 * resolved by layers of long thin cells (layers.h), of which far fewer are needed than of round
 * ones. */
#pragma once

#include "mesh/refine/refiner.h"

/* All zeros is empty, and stands for a mesh that has none. */
typedef struct {
  unsigned char *edges; /* [n_cells] a bit for each edge that is a ridge; see fvp_ridges_bit() */
  float *heats;         /* [n_vertices] the wish around a vertex of a ridge, or else 0 */
} FvpRidges;

/* For the edge in which these two sides of a tetrahedron meet, given as two bits. */
static inline unsigned fvp_ridges_bit(unsigned sides) {
  static const unsigned char bits[16] = {[3] = 1, [5] = 2, [6] = 4, [9] = 8, [10] = 16, [12] = 32};
  return bits[sides & 15];
}

/* Finds the ridges that need layers and have room for them, and lowers `wishes` [n_cells] to what
 * the layers will leave. `sides` [n_cells][4] are as in fvp_refiner_describe(), and no ridge has a
 * vertex that is `barred`. */
PetscErrorCode fvp_ridges_find(const FvpCells *cells, const PetscInt *sides,
                               const unsigned char *barred, float *wishes, FvpRidges *ridges);
void fvp_ridges_clear(FvpRidges *ridges);
