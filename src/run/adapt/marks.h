/* Which cells to split, and into how many pieces. All calls are collective.
 *
 * Where phi is smooth, a cell whose share of the error is e keeps e n^-s when it is split into n,
 * with s = (2 degree + 2) / dim. The fewest cells for an error leave every piece the same share, so
 *   n = effort e^(1 / (1 + s)),
 * and a step has only the effort to choose. It aims at the target if that is near. If not, it takes
 * the first of several equal strides, so that the steps before the last cost little. */
#pragma once

#include "mesh/refine/refiner.h"

/* Starts with the first two set, and all else zero. The caller adds to `spent`. */
typedef struct {
  PetscReal rate; /* s */
  PetscInt most_cells;
  double spent; /* the cells of all meshes so far */

  /* Of the mesh that was last marked. Set `cells` to 0 if the next is not to be compared with it.
   */
  PetscReal cells, error;
} FvpMarks;

/* Leaves a plan in the refiner, and gives its number of cells. That is the mesh's own if no cell
 * can be split within most_cells. `shares` [n_owned] are of `error`, which is to fall to `target`.
 */
PetscErrorCode fvp_marks_plan(FvpMarks *marks, FvpRefiner *refiner, const FvpMesh *mesh,
                              const PetscReal *shares, PetscReal error, PetscReal target,
                              PetscInt *n_cells);

/* The part of the shares that is in cells with too few digits left to be split. */
PetscErrorCode fvp_marks_find_stuck(const FvpMesh *mesh, const PetscReal *shares, PetscReal *part);
