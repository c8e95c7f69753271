#include "results/totals.h"

#include "results/sample.h"

static PetscErrorCode sum_boundaries(const FvpOperator *discrete, FvpSolution *solution) {
  FVP_SCOPED PetscReal *means = NULL;
  const FvpMesh *mesh = discrete->mesh;
  const FvpGroups *groups = &discrete->problem->boundaries;

  FVP_ALLOC(mesh->n_owned_boundary, &means);
  FVP_CALLOC(groups->n_groups, &solution->boundaries);
  FVP_TOGETHER(mesh->comm, fvp_sample_walls(discrete, solution, means));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt *start = groups->member_start + discrete->problem->boundary_labels[b];
    const PetscReal area = fvp_norm(mesh->boundary[b].face.area);
    for (PetscInt m = start[0]; m < start[1]; m++) {
      FvpBoundaryResult *result = solution->boundaries + groups->members[m];
      result->area += area;
      result->inflow += discrete->inflows[mesh->n_cells + b];
      result->mean += area * means[b];
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, solution->boundaries, 3 * (int)groups->n_groups,
                             MPIU_REAL, MPI_SUM, mesh->comm));
  for (PetscInt g = 0; g < groups->n_groups; g++)
    solution->boundaries[g].mean /= solution->boundaries[g].area;
  return 0;
}

/* While it is summed, a region's mean is the integral of phi less `offset`. */
static void add_cell(FvpRegionResult *result, PetscReal volume, PetscReal phi, PetscReal offset) {
  result->volume += volume;
  result->mean += volume * (phi - offset);
  result->min = PetscMin(result->min, phi);
  result->max = PetscMax(result->max, phi);
}

static PetscErrorCode finish_region(MPI_Comm comm, PetscReal offset, FvpRegionResult *result) {
  PetscReal sums[] = {result->volume, result->mean}, highest[] = {-result->min, result->max};

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, highest, 2, MPIU_REAL, MPI_MAX, comm));
  *result = (FvpRegionResult){0, NAN, NAN, NAN};
  if (sums[0] > 0)
    *result = (FvpRegionResult){sums[0], offset + sums[1] / sums[0], -highest[0], highest[1]};
  return 0;
}

static PetscErrorCode sum_regions(const FvpOperator *discrete, FvpSolution *solution) {
  const FvpProblem *problem = discrete->problem;
  const FvpMesh *mesh = discrete->mesh;
  const FvpGroups *groups = &problem->regions;
  const PetscReal offset = discrete->forcing.reference;

  FVP_ALLOC(groups->n_groups, &solution->regions);
  solution->whole = (FvpRegionResult){0, 0, INFINITY, -INFINITY};
  for (PetscInt g = 0; g < groups->n_groups; g++) solution->regions[g] = solution->whole;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    add_cell(&solution->whole, mesh->volumes[c], solution->phi[c], offset);
    if (!problem->region_labels || problem->region_labels[c] == FVP_NO_LABEL) continue;
    const PetscInt *start = groups->member_start + problem->region_labels[c];
    for (PetscInt m = start[0]; m < start[1]; m++)
      add_cell(solution->regions + groups->members[m], mesh->volumes[c], solution->phi[c], offset);
  }
  for (PetscInt g = 0; g < groups->n_groups; g++)
    PetscCall(finish_region(mesh->comm, offset, solution->regions + g));
  return finish_region(mesh->comm, offset, &solution->whole);
}

/* Sizes are taken face by face, since a boundary's own inflow may sum to nothing. */
static PetscErrorCode sum_balance(const FvpOperator *discrete, FvpSolution *solution) {
  enum { SOURCE, INFLOW, SIZE, N_SUMS };
  const FvpMesh *mesh = discrete->mesh;
  long double source = 0;
  PetscReal sums[N_SUMS] = {0};

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    source += discrete->forcing.sources[c];
    sums[SIZE] += fabs(discrete->forcing.sources[c]);
  }
  sums[SOURCE] = (PetscReal)source;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    sums[INFLOW] += discrete->inflows[mesh->n_cells + b];
    sums[SIZE] += fabs(discrete->inflows[mesh->n_cells + b]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, N_SUMS, MPIU_REAL, MPI_SUM, mesh->comm));
  solution->source = sums[SOURCE];
  solution->flow = sums[SIZE];
  solution->balance = sums[SIZE] > 0 ? (sums[SOURCE] + sums[INFLOW]) / sums[SIZE] : 0;
  return 0;
}

PetscErrorCode fvp_totals_compute(const FvpOperator *discrete, FvpSolution *solution) {
  PetscCall(sum_boundaries(discrete, solution));
  PetscCall(sum_regions(discrete, solution));
  return sum_balance(discrete, solution);
}
