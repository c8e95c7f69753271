/* How a mesh lies in memory: any polygons or polyhedra, known by their faces, on any number of
 * ranks.
 *
 * A rank holds its own cells, then ghosts. Each cell lists its sides, and each side names what lies
 * across it by a slot: a cell's index, or n_cells + b for boundary face b. Fields use the same
 * slots. The geometry of interior faces is computed when asked for: only set-up needs it, and
 * storing it would double the mesh's memory.
 *
 * Geometry is in the mesh's frame. That is the input's, except for a 2D mesh that is not parallel
 * to z = 0, which is turned until it is. Whatever the user sees goes through fvp_mesh_to_space().
 */
#pragma once

#include <petscsf.h>

#include "mesh/cells.h"

enum { FVP_BEYOND_HALO = -1 }; /* the slot across an outermost ghost's unmatched side */

typedef struct {
  FvpVector area; /* normal times area, out of the cell */
  FvpVector centroid;
} FvpFace;

typedef struct {
  PetscInt cell, side; /* side counts within the cell */
  PetscInt label;      /* in cells->boundaries; never FVP_NO_LABEL */
  FvpFace face;
} FvpBoundaryFace;

typedef struct FvpMesh {
  MPI_Comm comm; /* borrowed */
  PetscInt dim;
  FvpCells *cells; /* [n_cells] spread and turned outward; holds the groups, ids and notes */

  PetscInt n_owned, n_cells;
  PetscInt n_global_cells;
  PetscInt n_global_vertices; /* one more than the largest vertex id */
  PetscInt halo_depth;        /* layers of ghosts, each of all cells that touch the last */
  PetscSF halo;               /* roots are owned cells; leaf i is the ghost n_owned + i */
  MPI_Datatype units[3];      /* of 1, 2 and 3 reals, for the halo */

  PetscInt *side_start; /* [n_cells + 1] into across */
  PetscInt *across;     /* the slot across each side */
  PetscInt most_sides;  /* of any cell here */

  PetscInt n_owned_boundary, n_boundary;
  FvpBoundaryFace *boundary; /* [n_boundary] by cell and side, so those of owned cells are first */

  FvpVector *points;      /* [cells->n_vertices] the vertices in the mesh's frame */
  FvpVector *centroids;   /* [n_cells] */
  PetscReal *volumes;     /* [n_cells] */
  PetscReal *thicknesses; /* [n_cells] volume over surface area */

  PetscBool turned;
  FvpVector axes[3];      /* the frame's axes in space */
  PetscReal volume;       /* of the whole mesh */
  FvpVector lower, upper; /* the whole mesh's bounding box, in space */

  const struct FvpMesh *whole; /* what this is a cut view of (joints/cut.h), or NULL */
} FvpMesh;

static inline PetscInt fvp_mesh_n_sides(const FvpMesh *mesh, PetscInt c) {
  return mesh->side_start[c + 1] - mesh->side_start[c];
}

static inline PetscInt fvp_mesh_n_slots(const FvpMesh *mesh) {
  return mesh->n_cells + mesh->n_boundary;
}

/* A point or vector of the mesh's frame in the input's coordinates, and back. */
static inline FvpVector fvp_mesh_to_space(const FvpMesh *mesh, FvpVector a) {
  if (!mesh->turned) return a;
  return fvp_step(fvp_step(fvp_scale(a.x, mesh->axes[0]), a.y, mesh->axes[1]), a.z, mesh->axes[2]);
}

static inline FvpVector fvp_mesh_from_space(const FvpMesh *mesh, FvpVector a) {
  if (!mesh->turned) return a;
  return (FvpVector){fvp_dot(a, mesh->axes[0]), fvp_dot(a, mesh->axes[1]),
                     fvp_dot(a, mesh->axes[2])};
}

/* Gives the vertices of boundary face b. */
static inline void fvp_mesh_boundary_side(const FvpMesh *mesh, PetscInt b, FvpSideWalk *side) {
  fvp_cells_side(mesh->cells, mesh->boundary[b].cell, mesh->boundary[b].side, side);
}
