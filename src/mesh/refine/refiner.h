/* Adaptive refinement of any mesh, step after step. Start here; subdivide.h is the uniform kind.
 *
 * The refiner keeps the *leaves*: the cells of the present mesh, without the vertices that hang in
 * them. A step
 *   1. turns the general cells that are to be split into elements   (cones.h),
 *   2. splits the elements, and their neighbours as need be         (pieces.h),
 *      and cuts tetrahedra into layers along singular edges         (layers.h), and
 *   3. lists the faces that each leaf shares with its neighbours    (hanging.h).
 * Children inherit names and curvature (heritage.h). Rank 0 does all this, in a small part of the
 * time of a solve, and fvp_mesh_create() hands the cells out evenly again. So the meshes do not
 * depend on the number of ranks. All calls are collective. */
#pragma once

#include "mesh/mesh.h"

/* An edge shorter than this times its distance from the origin has too few digits to be split. */
#define FVP_LEAST_SPLIT_LENGTH 1e-10

typedef struct FvpRefiner FvpRefiner;

/* Copies the cells of the first mesh. */
PetscErrorCode fvp_refiner_create(const FvpMesh *mesh, FvpRefiner **result);
void fvp_refiner_destroy(FvpRefiner **refiner);

/* What lies on a side: one of these, or a number from 0 up for each condition on the boundary. */
enum { FVP_SIDE_SMOOTH = -1, FVP_SIDE_CONTACT = -2 };

/* Tells what lies on each side of the present mesh's owned cells, numbered as in `across`. A mesh
 * of tetrahedra that has been so described gets layers along its singular edges. */
PetscErrorCode fvp_refiner_describe(FvpRefiner *refiner, const FvpMesh *mesh,
                                    const PetscInt *sides);

/* Plans to split each cell of the present mesh into about wishes[c] pieces, [n_owned], and gives
 * the number of cells that this leads to. A wish of 4 splits any cell but one that has too few
 * digits left, or a polyhedron that no point within it sees whole. A plan replaces the last. */
PetscErrorCode fvp_refiner_plan(FvpRefiner *refiner, const FvpMesh *mesh, const PetscReal *wishes,
                                PetscInt *n_cells);

/* Carries the plan out. The mesh that is made of the result is the present one from then on. */
PetscErrorCode fvp_refiner_apply(FvpRefiner *refiner, FvpCells **result);

/* Gives each owned cell of the present mesh the `width` values of its parent, which the owned cells
 * of `coarse`, the mesh before, hold in `from`. */
PetscErrorCode fvp_refiner_inherit(const FvpRefiner *refiner, const FvpMesh *coarse, int width,
                                   const PetscReal *from, const FvpMesh *mesh, PetscReal *to);
