/* A bare field is the solution of a problem with k = 1 and a value on every boundary face. */
#include "operator/cell/differentiate.h"
#include "operator/walls.h"

/* Walls that tell a gradient nothing: each stands at its cell's centroid, with the cell's value. */
static PetscErrorCode create_blind_walls(const FvpMesh *mesh, FvpWall **walls) {
  FVP_ALLOC(mesh->n_boundary, walls);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    (*walls)[b] = (FvpWall){.conductance = 1,
                            .freedom = 1,
                            .shift = fvp_subtract(at->face.centroid, mesh->centroids[at->cell])};
  }
  return 0;
}

static PetscErrorCode extrapolate(const FvpProblem *problem, const PetscReal *phi,
                                  FvpVector *gradient) {
  FVP_SCOPED FvpWall *walls = NULL;
  const FvpMesh *mesh = problem->mesh;
  const FvpGradientChoice choice = {.scheme = &fvp_gradient_least_squares, .parameter = 1};

  PetscCall(create_blind_walls(mesh, &walls));
  PetscCall(fvp_differentiate_between(problem, &walls, &choice, phi, gradient));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    const FvpVector r = fvp_subtract(mesh->boundary[b].face.centroid, mesh->centroids[c]);
    problem->conditions[b].value = phi[c] + fvp_dot(gradient[c], fvp_mesh_to_space(mesh, r));
  }
  return 0;
}

PetscErrorCode fvp_differentiate_field(const FvpMesh *mesh, const FvpGradientChoice *choice,
                                       const PetscReal *phi, const PetscReal *boundary,
                                       FvpVector *gradient) {
  FVP_SCOPED FvpCondition *conditions = NULL;
  int given = boundary != NULL;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &given, 1, MPI_INT, MPI_MAX, mesh->comm));
  FVP_ALLOC(mesh->n_boundary, &conditions);
  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    conditions[b] =
        (FvpCondition){INFINITY, boundary && b < mesh->n_owned_boundary ? boundary[b] : 0, 0};
  const FvpProblem problem = {.mesh = mesh,
                              .uniform = PETSC_TRUE,
                              .uniform_k = {.xx = 1, .yy = 1, .zz = 1},
                              .conditions = conditions};
  if (!given) PetscCall(extrapolate(&problem, phi, gradient));
  PetscCall(fvp_walls_share(mesh, sizeof *conditions / sizeof(PetscReal), &conditions->value));
  return fvp_differentiate(&problem, choice, phi, gradient);
}
