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

static PetscReal weigh_flat(const FvpProblem *problem, FvpFace face) {
  return fvp_norm(face.area) * fvp_problem_measure(problem, face.centroid);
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

/* Of a face that is partly joined, only the rest has the condition. */
static PetscErrorCode add_area(const FvpProblem *problem, PetscInt b, FvpIntegration *integration,
                               PetscReal *area) {
  const FvpJoints *joints = problem->joints;
  const FvpBoundaryFace *at = &problem->mesh->boundary[b];
  const PetscBool whole = fvp_joints_open(joints, b) == 1;

  if (problem->curved_sizes) {
    PetscCall(
        whole ? fvp_integration_side(problem->mesh, at->cell, at->side, SIDE_DEGREE, integration)
              : fvp_joints_integrate_rest(joints, b, SIDE_DEGREE, integration));
    *area += weigh(problem, &integration->rule);
    return 0;
  }
  *area += weigh_flat(problem, whole ? at->face : fvp_joints_measure_rest(joints, b));
  return 0;
}

/* Each end stands for half of its piece. */
static PetscErrorCode add_interfaces(const FvpProblem *problem, FvpIntegration *integration,
                                     PetscReal *areas) {
  for (PetscInt e = 0; problem->joints && e < problem->joints->n_ends; e++) {
    const FvpEnd *end = &problem->joints->ends[e];
    if (!problem->spec->interfaces[end->joint].power) continue;
    if (problem->curved_sizes)
      PetscCall(fvp_joints_integrate_end(problem->joints, e, SIDE_DEGREE, integration));
    areas[end->joint] += 0.5 * (problem->curved_sizes ? weigh(problem, &integration->rule)
                                                      : weigh_flat(problem, end->flat));
  }
  return 0;
}

static PetscErrorCode add_sizes(FvpProblem *problem) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration integration = {0};
  PetscReal *volumes = problem->sizes + problem->spec->n_boundaries;

  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
    if (entry && entry->power)
      PetscCall(add_area(problem, b, &integration, problem->sizes + problem->entries[b]));
  }
  PetscCall(add_volumes(problem, &integration, volumes));
  return add_interfaces(problem, &integration, volumes + problem->spec->n_regions);
}

PetscErrorCode fvp_problem_bind_sizes(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;
  const int n_sizes = (int)(spec->n_boundaries + spec->n_regions + spec->n_interfaces);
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
