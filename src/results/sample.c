#include "results/sample.h"

#include "gradient/link.h"
#include "linear/reals.h"

/* A point's values from cells, then from data. */
typedef struct {
  PetscReal sum[2], weight[2];
} Tally;

enum { FROM_CELLS, FROM_DATA };

static void count(Tally *tally, int from, PetscReal weight, PetscReal value) {
  tally->sum[from] += weight * value;
  tally->weight[from] += weight;
}

static PetscReal result_of(const Tally *tally) {
  const int from = tally->weight[FROM_DATA] > 0 ? FROM_DATA : FROM_CELLS;

  return tally->weight[from] > 0 ? tally->sum[from] / tally->weight[from] : 0;
}

PetscReal fvp_sample_weight(const FvpProblem *problem, PetscInt c) {
  if (problem->uniform) return 1;
  const FvpTensor k = fvp_link_conductivity(problem, c, problem->mesh->centroids[c]);
  return k.xx + k.yy + (problem->mesh->dim == 3 ? k.zz : 0);
}

static PetscErrorCode tally_hits(const FvpPhysics *physics, const FvpProbes *probes,
                                 Tally *tallies) {
  for (const FvpHit *hit = probes->hits; hit < probes->hits + probes->n_hits; hit++) {
    FvpCondition condition;
    PetscReal value;
    if (hit->wall >= 0) {
      PetscCall(physics->terms.condition(&physics->terms, hit->wall, hit->point, &condition));
      count(tallies + hit->probe, FROM_DATA, 1, condition.value);
      continue;
    }
    PetscCall(fvp_phi_sample(physics->phi, FVP_PHI_BEST, hit->cell, 1,
                             &(FvpNode){.point = hit->point}, &value, NULL));
    count(tallies + hit->probe, FROM_CELLS, fvp_sample_weight(physics->problem, hit->cell), value);
  }
  return 0;
}

PetscErrorCode fvp_sample_probes(const FvpPhysics *physics, const FvpProbes *probes,
                                 PetscReal *values) {
  FVP_SCOPED Tally *tallies = NULL;
  const PetscInt n_probes = physics->problem->spec->n_probes;
  MPI_Comm comm = physics->problem->mesh->comm;

  if (!n_probes) return 0;
  FVP_CALLOC(n_probes, &tallies);
  FVP_TOGETHER(comm, tally_hits(physics, probes, tallies));
  PetscCall(fvp_reals_sum(comm, n_probes * FVP_N_REALS(Tally), tallies));
  for (PetscInt p = 0; p < n_probes; p++) values[p] = result_of(tallies + p);
  return 0;
}

static inline PetscErrorCode extrapolate(const FvpPhysics *physics, PetscInt c, PetscInt v,
                                         PetscReal *value) {
  const FvpMesh *mesh = physics->problem->mesh;
  FvpPhi *field = physics->phi;

  if (field->means)
    return fvp_phi_sample(field, FVP_PHI_BEST, c, 1, &(FvpNode){.point = mesh->points[v]}, value,
                          NULL);
  *value = field->phi[c] +
           fvp_dot(field->gradient[c], fvp_subtract(mesh->points[v], mesh->centroids[c]));
  return 0;
}

/* The fixed value at vertex v of boundary face b. Data may be undefined there, as an angle is at
 * its apex, or jump there; so this is the face's own limit. */
static PetscErrorCode fixed_value(const FvpPhysics *physics, PetscInt b, PetscInt v,
                                  PetscReal *value) {
  static const PetscReal inset = 1e-12;
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpVector to_centroid = fvp_subtract(mesh->boundary[b].face.centroid, mesh->points[v]);
  FvpCondition condition;

  if (physics->terms.condition(&physics->terms, b, fvp_step(mesh->points[v], inset, to_centroid),
                               &condition))
    condition.value = physics->phi->wall_means[b];
  *value = condition.value;
  return 0;
}

static PetscErrorCode tally_vertices(const FvpPhysics *physics, Tally *tallies) {
  const FvpMesh *mesh = physics->problem->mesh;
  PetscReal value;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal weight = fvp_sample_weight(physics->problem, c);
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
      PetscCall(extrapolate(physics, c, *node.vertex, &value));
      count(tallies + *node.vertex, FROM_CELLS, weight, value);
    }
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    FvpSideWalk side;
    if (!fvp_probes_is_held(physics->problem, b)) continue;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      PetscCall(fixed_value(physics, b, side.vertices[i], &value));
      count(tallies + side.vertices[i], FROM_DATA, 1, value);
    }
  }
  return 0;
}

/* Ranks meet at a vertex through its id, in equal blocks. */
static PetscErrorCode share_tallies(const FvpMesh *mesh, Tally *tallies) {
  FVP_OWNED(PetscLayoutDestroy) PetscLayout layout = NULL;
  FVP_OWNED(PetscSFDestroy) PetscSF star = NULL;
  FVP_SCOPED Tally *sums = NULL;
  MPI_Datatype unit;
  PetscInt n_here;

  PetscCall(
      PetscLayoutCreateFromSizes(mesh->comm, PETSC_DECIDE, mesh->n_global_vertices, 1, &layout));
  PetscCall(PetscLayoutGetLocalSize(layout, &n_here));
  FVP_CALLOC(n_here, &sums);
  PetscCall(PetscSFCreate(mesh->comm, &star));
  PetscCall(PetscSFSetGraphLayout(star, layout, mesh->cells->n_vertices, NULL, PETSC_COPY_VALUES,
                                  mesh->cells->vertex_ids));
  PetscCallMPI(MPI_Type_contiguous(FVP_N_REALS(Tally), MPIU_REAL, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  PetscCall(PetscSFReduceBegin(star, unit, tallies, sums, MPI_SUM));
  PetscCall(PetscSFReduceEnd(star, unit, tallies, sums, MPI_SUM));
  PetscCall(PetscSFBcastBegin(star, unit, sums, tallies, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(star, unit, sums, tallies, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&unit));
  return 0;
}

static PetscErrorCode settle(const FvpMesh *mesh, Tally *tallies, PetscReal **values) {
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  if (n_ranks > 1) PetscCall(share_tallies(mesh, tallies));
  FVP_ALLOC(mesh->cells->n_vertices, values);
  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) (*values)[v] = result_of(tallies + v);
  return 0;
}

PetscErrorCode fvp_sample_vertices(const FvpPhysics *physics, PetscReal **values) {
  FVP_SCOPED Tally *tallies = NULL;
  const FvpMesh *mesh = physics->problem->mesh;

  FVP_CALLOC(mesh->cells->n_vertices, &tallies);
  FVP_TOGETHER(mesh->comm, tally_vertices(physics, tallies));
  return settle(mesh, tallies, values);
}

PetscErrorCode fvp_sample_profile(const FvpProblem *problem, const FvpProfile *profile,
                                  PetscReal **values) {
  FVP_SCOPED Tally *tallies = NULL;
  const FvpMesh *mesh = problem->mesh;

  FVP_CALLOC(mesh->cells->n_vertices, &tallies);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);)
      count(tallies + *node.vertex, FROM_CELLS, fvp_sample_weight(problem, c),
            fvp_profile_at(profile, c, mesh->points[*node.vertex]));
  return settle(mesh, tallies, values);
}

PetscErrorCode fvp_sample_corners(const FvpPhysics *physics, PetscInt b, PetscReal *least,
                                  PetscReal *most) {
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpBoundaryFace *at = mesh->boundary + b;
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, at->cell, at->side, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    PetscReal value;
    PetscCall(fvp_probes_is_held(physics->problem, b)
                  ? fixed_value(physics, b, side.vertices[i], &value)
                  : extrapolate(physics, at->cell, side.vertices[i], &value));
    *least = fmin(*least, value);
    *most = fmax(*most, value);
  }
  return 0;
}
