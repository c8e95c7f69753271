/* The cells that the edge of a `where` region, or a jump of k's formula, runs through. Each takes
 * one side whole, so the surface is out of place by a part of a cell. That changes a goal by up to
 * the same part of the energy, and of the source, on both its sides. */
#include "operator/hybrid/estimate/steps.h"
#include "problem/binding/binding.h"
#include "problem/binding/sieve.h"

/* A cell is sampled this part of the way to its vertices, since a curved surface may graze it. */
static const PetscReal reach = 0.85;

static const PetscReal misplaced_part = 0.5;

static FvpVector sample_of(const FvpMesh *mesh, PetscInt c, PetscInt v) {
  return fvp_step(mesh->centroids[c], reach, fvp_subtract(mesh->points[v], mesh->centroids[c]));
}

static PetscBool has_jump(const FvpProblem *problem, PetscInt c) {
  const FvpMesh *mesh = problem->mesh;
  const FvpMaterial *material = fvp_problem_material(problem, c);

  if (material->constant || !material->may_jump) return PETSC_FALSE;
  const FvpPoint centroid = fvp_problem_point(problem, c, mesh->centroids[c], FVP_ANY_VALUE);
  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    FvpVector end = fvp_mesh_to_space(mesh, sample_of(mesh, c, *node.vertex));
    if (fvp_conductivity_reach(material->formula, &centroid, &end)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Whether the edge of the region that `owners` gives to either of two cells runs through either. */
static PetscBool is_cut(const FvpProblem *problem, const PetscInt *owners,
                        const PetscInt cells[2]) {
  const FvpMesh *mesh = problem->mesh;

  if (!owners || owners[cells[0]] == owners[cells[1]]) return PETSC_FALSE;
  for (int i = 0; i < 4; i++) {
    const PetscInt r = owners[cells[i / 2]], c = cells[i % 2];
    const FvpFunction *where = r < 0 ? NULL : problem->spec->regions[r].where;
    if (!where) continue;
    const PetscBool inside = fvp_sieve_test(problem, where, c, mesh->centroids[c]) != 0;
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);)
      if ((fvp_sieve_test(problem, where, c, sample_of(mesh, c, *node.vertex)) != 0) != inside)
        return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

PetscReal fvp_estimate_energy(FvpSolved solved, PetscInt c) {
  const FvpProblem *problem = solved.terms->problem;
  const FvpVector centroid = problem->mesh->centroids[c], gradient = solved.field->gradient[c];
  const FvpTensor k = fvp_problem_conductivity(problem, c, centroid);

  return problem->mesh->volumes[c] * fvp_problem_measure(problem, centroid) *
         fvp_dot(gradient, fvp_tensor_apply(&k, gradient));
}

void fvp_estimate_staircases(FvpSolved solved, FvpFactors *factors) {
  const FvpProblem *problem = solved.terms->problem;
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscBool of_k = has_jump(problem, c), of_source = PETSC_FALSE;
    for (PetscInt side = mesh->side_start[c]; side < mesh->side_start[c + 1]; side++) {
      const PetscInt cells[] = {c, mesh->across[side]};
      const FvpContact contact = fvp_problem_contact(problem, side);
      if (contact == FVP_SMOOTH || cells[1] < 0 || cells[1] >= mesh->n_cells) continue;
      of_source = of_source || is_cut(problem, problem->source_regions, cells);
      of_k = of_k || (contact == FVP_JUMP &&
                      (has_jump(problem, cells[1]) || is_cut(problem, problem->materials, cells)));
    }
    if (of_source && !solved.adjoint)
      factors[c][FVP_PAIR_SOURCE] += misplaced_part * fabs(solved.load->sources[c]);
    if (of_k) factors[c][FVP_PAIR_ENERGY] += misplaced_part * fvp_estimate_energy(solved, c);
  }
}
