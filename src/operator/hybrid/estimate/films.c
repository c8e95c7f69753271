/* A strong film beside a wall that holds another value. Over a length k / h from where they meet,
 * phi turns from the one to the other, and beyond that the flux falls as 1 / distance. A face whose
 * Biot number is large sees only the outer part of that, and misses an energy of about
 *   (2 / pi) k (difference in value)^2 log(Biot / 8)
 * for each unit of the edge's length. The jumps on faces show none of its growth with h. */
#include "operator/hybrid/estimate/steps.h"

/* The term is  factor log(Biot / least_biot),  which the margins bring above the true one. */
static const PetscReal factor = 0.5, least_biot = 4;

/* The energy that face b misses at vertex v, over k and the edge's length. `reach` is a Biot number
 * over its h. */
static PetscErrorCode miss_at(const FvpStars *stars, const FvpTerms *terms, PetscInt b, PetscInt v,
                              PetscReal reach, PetscReal *miss) {
  const FvpProblem *problem = terms->problem;
  const FvpVector x = problem->mesh->points[v];
  FvpCondition at[2];

  *miss = 0;
  for (PetscInt i = stars->start[v]; i < stars->start[v + 1]; i++) {
    const PetscInt faces[] = {b, stars->faces[i]};
    if (faces[1] == b || problem->conditions[faces[1]].h < problem->conditions[b].h) continue;
    /* Just inside each face, in case a formula jumps at the vertex. */
    for (int j = 0; j < 2; j++) {
      const FvpVector inward = fvp_subtract(problem->mesh->boundary[faces[j]].face.centroid, x);
      PetscCall(terms->condition(terms, faces[j], fvp_step(x, 1e-9, inward), at + j));
    }
    const PetscReal biot = reach / (1 / at[0].h + 1 / at[1].h);
    if (biot > least_biot)
      *miss = fmax(*miss, factor * log(biot / least_biot) * PetscSqr(at[0].value - at[1].value));
  }
  return 0;
}

PetscErrorCode fvp_estimate_films(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors) {
  const FvpProblem *problem = solved.terms->problem;
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;
  PetscReal miss;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    const PetscReal h = problem->conditions[b].h, area = fvp_norm(at->face.area);
    if (!(h > 0) || isinf(h)) continue;
    const PetscReal k = fvp_estimate_conductivity(problem, at->cell, at->face.centroid);
    const PetscReal width = mesh->dim == 2 ? area : 2 * mesh->dim * mesh->thicknesses[at->cell];
    if (h * width <= least_biot * k) continue;
    /* In 3D the two ends of an edge share it. */
    const PetscReal length =
        area / width / (mesh->dim - 1) * fvp_problem_measure(problem, at->face.centroid);
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      PetscCall(miss_at(&estimator->stars, solved.terms, b, side.vertices[i], width / k, &miss));
      factors[at->cell][FVP_PAIR_ENERGY] += k * length * miss;
    }
  }
  return 0;
}
