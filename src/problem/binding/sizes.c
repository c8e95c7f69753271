/* The volumes and areas that powers are spread over. */
#include "mesh/curved/integration.h"
#include "problem/binding/binding.h"

/* Exact over a cell for the radius of an element of any order; close for a curved side's area. */
enum { CELL_DEGREE = FVP_MOST_ORDER, SIDE_DEGREE = 10 };

static PetscReal weigh(const FvpProblem *problem, const FvpQuadrature *rule) {
  PetscReal sum = 0;
  for (PetscInt i = 0; i < rule->n_nodes; i++)
    sum += rule->nodes[i].weight * fvp_problem_measure(problem, rule->nodes[i].point);
  return sum;
}

static PetscErrorCode add_volumes(const FvpProblem *problem, FvpIntegration *integration,
                                  PetscReal *volumes) {
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt c = 0; problem->source_regions && c < mesh->n_owned; c++) {
    const PetscInt r = problem->source_regions[c];
    if (r < 0 || !problem->spec->regions[r].power) continue;
    if (problem->curved_sizes && fvp_curves_is_curved(mesh->cells, c)) {
      PetscCall(fvp_integration_cell(mesh, c, CELL_DEGREE, integration));
      volumes[r] += weigh(problem, &integration->rule);
    } else {
      volumes[r] += mesh->volumes[c] * fvp_problem_measure(problem, mesh->centroids[c]);
    }
  }
  return 0;
}

static PetscErrorCode add_areas(const FvpProblem *problem, FvpIntegration *integration,
                                PetscReal *areas) {
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
    const FvpBoundaryFace *at = &mesh->boundary[b];
    if (!entry || !entry->power) continue;
    if (problem->curved_sizes) {
      PetscCall(fvp_integration_side(mesh, at->cell, at->side, SIDE_DEGREE, integration));
      areas[problem->entries[b]] += weigh(problem, &integration->rule);
    } else {
      areas[problem->entries[b]] +=
          fvp_norm(at->face.area) * fvp_problem_measure(problem, at->face.centroid);
    }
  }
  return 0;
}

static PetscErrorCode add_sizes(FvpProblem *problem) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration integration = {0};

  PetscCall(add_areas(problem, &integration, problem->sizes));
  return add_volumes(problem, &integration, problem->sizes + problem->spec->n_boundaries);
}

PetscErrorCode fvp_problem_bind_sizes(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;
  const int n_sizes = (int)(spec->n_boundaries + spec->n_regions);
  MPI_Comm comm = problem->mesh->comm;

  fvp_memory_release(&problem->sizes);
  FVP_CALLOC(n_sizes, &problem->sizes);
  FVP_TOGETHER(comm, add_sizes(problem));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, problem->sizes, n_sizes, MPIU_REAL, MPI_SUM, comm));
  for (PetscInt e = 0; e < spec->n_boundaries; e++)
    FVP_REQUIRE(!spec->boundaries[e].power || problem->sizes[e] > 0,
                "%s: boundary \"%s\" has a power, but no area to spread it over",
                spec->boundaries[e].place, spec->boundaries[e].name);
  return 0;
}
