#include "results/solution.h"

#include "gradient/link.h"

void fvp_solution_destroy(FvpSolution **solution) {
  FvpSolution *old = FVP_TAKE(solution);

  if (!old) return;
  fvp_results_clear(&old->results);
  fvp_bands_destroy(&old->bands);
  free(old->vertex_phi);
  free(old->failure);
  free(old->history);
  free(old->phi);
  free(old->gradient);
  free(old->error);
  free(old->regions);
  free(old->boundaries);
  free(old->probes);
  fvp_notes_clear(&old->notes);
  free(old);
}

FvpVector fvp_solution_heat_flux(const FvpProblem *problem, const FvpSolution *solution,
                                 PetscInt c) {
  const FvpMesh *mesh = problem->mesh;
  const FvpTensor k = fvp_link_conductivity(problem, c, mesh->centroids[c]);
  const FvpVector gradient = fvp_mesh_from_space(mesh, solution->gradient[c]);

  return fvp_mesh_to_space(mesh, fvp_scale(-1, fvp_tensor_apply(&k, gradient)));
}

PetscErrorCode fvp_solution_norms(const FvpMesh *mesh, const PetscReal *error, FvpNorms *norms) {
  PetscReal sums[3] = {0, 0, 0}, largest = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal size = fabs(error[c]);
    sums[0] += size;
    sums[1] += mesh->volumes[c] * size;
    sums[2] += mesh->volumes[c] * size * size;
    largest = PetscMax(largest, size);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(&largest, &norms->max, 1, MPIU_REAL, MPI_MAX, mesh->comm));
  norms->mean = sums[0] / mesh->n_global_cells;
  norms->volume_mean = sums[1] / mesh->volume;
  norms->l2 = sqrt(sums[2] / mesh->volume);
  return 0;
}
