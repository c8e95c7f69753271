#include "operator/hybrid/estimate/stars.h"

PetscErrorCode fvp_stars_list(const FvpMesh *mesh, FvpStars *stars) {
  const PetscInt n = mesh->cells->n_vertices;
  FvpSideWalk side;

  FVP_CALLOC(n + 2, &stars->start);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) stars->start[side.vertices[i] + 2]++;
  }
  for (PetscInt v = 0; v < n; v++) stars->start[v + 2] += stars->start[v + 1];
  FVP_ALLOC(stars->start[n + 1], &stars->faces);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++)
      stars->faces[stars->start[side.vertices[i] + 1]++] = b;
  }
  return 0;
}

void fvp_stars_clear(FvpStars *stars) {
  free(stars->start);
  free(stars->faces);
  *stars = (FvpStars){0};
}
