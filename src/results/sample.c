#include "results/sample.h"

#include "gradient/polynomial.h"

typedef struct {
  const FvpOperator *discrete;
  const FvpSolution *solution;
  FvpPatch *patch;
  PetscReal terms[FVP_MOST_COLUMNS]; /* of the patch's cell */
  FvpQuadrature rule;
} Sampler;

static void clear_sampler(Sampler *sampler) {
  fvp_patch_destroy(&sampler->patch);
  fvp_quadrature_clear(&sampler->rule);
}

/* The operator keeps no terms beyond the gradient, so the cell is reconstructed again. */
static PetscErrorCode move_to(Sampler *sampler, PetscInt c) {
  const FvpOperator *discrete = sampler->discrete;
  const FvpVector gradient = fvp_mesh_from_space(discrete->mesh, sampler->solution->gradient[c]);

  if (sampler->patch && sampler->patch->cell == c) return 0;
  if (!sampler->patch)
    PetscCall(
        fvp_patch_create(discrete->problem, discrete->walls, &discrete->choice, &sampler->patch));
  PetscCall(fvp_patch_build(sampler->patch, c));
  const FvpPatch *patch = sampler->patch;
  for (PetscInt t = 0; t < patch->n_terms; t++) {
    sampler->terms[t] = t < discrete->mesh->dim ? fvp_component(gradient, t) : 0;
    for (PetscInt j = 0; j < patch->n_slots && t >= discrete->mesh->dim; j++)
      sampler->terms[t] += patch->weights[t * patch->n_slots + j] *
                           (discrete->field[patch->slots[j]] - discrete->field[c]);
  }
  return 0;
}

/* From cell c, or from the datum of `wall` unless that is -1. */
static PetscErrorCode value_at(Sampler *sampler, PetscInt c, PetscInt wall, FvpVector point,
                               PetscReal *value) {
  const FvpOperator *discrete = sampler->discrete;
  PetscReal basis[FVP_MOST_COLUMNS] = {0};
  FvpCondition condition;

  if (wall >= 0) {
    PetscCall(fvp_problem_condition(discrete->problem, wall, point, &condition));
    *value = condition.value;
    return 0;
  }
  PetscCall(move_to(sampler, c));
  fvp_polynomial_add(sampler->patch, fvp_subtract(point, discrete->mesh->centroids[c]), 1,
                     (FvpVector){0, 0, 0}, basis);
  *value =
      sampler->solution->phi[c] + fvp_dense_dot(sampler->patch->n_terms, basis, sampler->terms);
  return 0;
}

/* A probe's values from cells, then from data, which are exact and so prevail. */
typedef struct {
  PetscReal sum[2], count[2];
} Tally;

static PetscErrorCode tally_hits(Sampler *sampler, const FvpProbes *probes, Tally *tallies) {
  for (PetscInt i = 0; i < probes->n_hits; i++) {
    const FvpHit *hit = probes->hits + i;
    PetscReal value;
    PetscCall(value_at(sampler, hit->cell, hit->wall, hit->point, &value));
    tallies[hit->probe].sum[hit->wall >= 0] += value;
    tallies[hit->probe].count[hit->wall >= 0]++;
  }
  return 0;
}

PetscErrorCode fvp_sample_probes(const FvpOperator *discrete, const FvpProbes *probes,
                                 FvpSolution *solution) {
  FVP_OWNED(clear_sampler) Sampler sampler = {.discrete = discrete, .solution = solution};
  FVP_SCOPED Tally *tallies = NULL;
  const PetscInt n_probes = discrete->problem->spec->n_probes;
  MPI_Comm comm = discrete->mesh->comm;

  FVP_CALLOC(n_probes, &tallies);
  FVP_ALLOC(n_probes, &solution->probes);
  FVP_TOGETHER(comm, tally_hits(&sampler, probes, tallies));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, tallies, 4 * (int)n_probes, MPIU_REAL, MPI_SUM, comm));
  for (PetscInt p = 0; p < n_probes; p++) {
    const int best = tallies[p].count[1] > 0;
    solution->probes[p] = tallies[p].sum[best] / tallies[p].count[best];
  }
  return 0;
}

static PetscErrorCode integrate_wall(Sampler *sampler, PetscInt b, PetscReal *mean) {
  const FvpOperator *discrete = sampler->discrete;
  const FvpBoundaryFace *at = discrete->mesh->boundary + b;
  const PetscInt wall = isinf(discrete->problem->conditions[b].h) ? b : -1;
  PetscReal sum = 0, area = 0;

  PetscCall(
      fvp_quadrature_side(discrete->mesh, at->cell, at->side, discrete->order, &sampler->rule));
  for (PetscInt i = 0; i < sampler->rule.n_nodes; i++) {
    const FvpNode *node = sampler->rule.nodes + i;
    PetscReal value;
    PetscCall(value_at(sampler, at->cell, wall, node->point, &value));
    sum += node->weight * value;
    area += node->weight;
  }
  *mean = sum / area;
  return 0;
}

/* At second order the face's value is the one that its flux implies, so a convective boundary's
 * inflow is exactly h times its area times (ambient - mean). */
static PetscReal implied_value(const FvpOperator *discrete, const FvpSolution *solution,
                               PetscInt b) {
  const FvpMesh *mesh = discrete->mesh;
  const FvpWall *wall = discrete->walls + b;
  const PetscInt c = mesh->boundary[b].cell;

  if (wall->freedom == 0) return discrete->problem->conditions[b].value;
  return solution->phi[c] + fvp_dot(solution->gradient[c], fvp_mesh_to_space(mesh, wall->shift)) +
         discrete->inflows[mesh->n_cells + b] / wall->conductance;
}

PetscErrorCode fvp_sample_walls(const FvpOperator *discrete, const FvpSolution *solution,
                                PetscReal *means) {
  FVP_OWNED(clear_sampler) Sampler sampler = {.discrete = discrete, .solution = solution};

  for (PetscInt b = 0; b < discrete->mesh->n_owned_boundary; b++) {
    if (discrete->order == 2)
      means[b] = implied_value(discrete, solution, b);
    else
      PetscCall(integrate_wall(&sampler, b, means + b));
  }
  return 0;
}
