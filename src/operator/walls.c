#include "operator/walls.h"

/* The halo carries one value a cell, so the faces come one side at a time. */
PetscErrorCode fvp_walls_share(const FvpMesh *mesh, size_t stride, PetscReal *values) {
  FVP_SCOPED PetscReal *carried = NULL;
  PetscInt most_sides;

  FVP_CALLOC(mesh->n_cells, &carried);
  PetscCallMPI(MPI_Allreduce(&mesh->most_sides, &most_sides, 1, MPIU_INT, MPI_MAX, mesh->comm));
  for (PetscInt side = 0; side < most_sides; side++) {
    for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
      if (mesh->boundary[b].side == side) carried[mesh->boundary[b].cell] = values[b * stride];
    PetscCall(fvp_mesh_update_ghosts(mesh, 1, carried));
    for (PetscInt b = mesh->n_owned_boundary; b < mesh->n_boundary; b++)
      if (mesh->boundary[b].side == side) values[b * stride] = carried[mesh->boundary[b].cell];
  }
  return 0;
}
