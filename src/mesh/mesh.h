/* The mesh. Start here, and read on in cells.h, which every source of meshes fills, and layout.h,
 * which every scheme reads. fvp_mesh_create() leads from the first to the second:
 *   parallel/  sorts the cells along a curve, hands them out to the ranks, and adds ghosts
 *   geometry/  finds the frame, turns cells outward, and measures them
 *   connect    joins sides that have the same vertices, and lists the boundary
 *   curved/    flattens curved cells that are tangled; it also maps and integrates the others
 * generators/ and refine/ make cells, joints/ cuts a finished mesh and pairs its faces, and bodies/
 * warns of parts that should have been joined. */
#pragma once

#include "mesh/geometry/geometry.h"
#include "mesh/layout.h"
#include "mesh/parallel/halo.h"

/* Builds a mesh from cells, which it takes over even if it fails. Cells that are not spread are
 * renumbered and partitioned first. Refuses, on all ranks alike: no cells, a curved surface, cells
 * that are flat, open or folded over a neighbour, and a face with three cells. Collective. */
PetscErrorCode fvp_mesh_create(MPI_Comm comm, FvpCells **cells, PetscInt halo_depth,
                               FvpMesh **mesh);
void fvp_mesh_destroy(FvpMesh **mesh);

/* Copies this rank's own cells, spread and in their order, with all that they carry but the notes.
 * A mesh made from them, with a deeper halo perhaps, has the same owned cells. Not collective. */
PetscErrorCode fvp_mesh_copy_cells(const FvpMesh *mesh, FvpCells **cells);
