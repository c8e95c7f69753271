/* The faces that the edge of a boundary's `where` runs through. Each takes the condition of its
 * centroid, so toward some of its vertices a part has the wrong one: the *overhang*. Its true
 * condition is taken from the face beyond that vertex, on the same surface. A `where` with some
 * slack, such as x < 0.001 for the wall x = 0, is thus not held to reach round the corner. */
#include "operator/hybrid/estimate/steps.h"
#include "problem/binding/sieve.h"

/* Faces of one surface have normals with at least this cosine. */
static const PetscReal least_cosine = 0.7;

/* Moving the end of a fixed value along a whole face changes the energy by about this many times
 * that of the face's cell. */
static const PetscReal tip_energy = 4;

/* An overhang is found to the first, as a part of the way to its vertex; the second is none. */
static const PetscReal precision = 0.05, least_overhang = 1e-8;

/* The part of the way from vertex v to the centroid of face b over which the `where` of face
 * `owner` says otherwise than at that centroid. It errs upward. */
static PetscReal find_overhang(const FvpProblem *problem, PetscInt owner, PetscInt b, PetscInt v) {
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, owner);
  const FvpBoundaryFace *at = problem->mesh->boundary + b;
  const FvpVector vertex = problem->mesh->points[v];
  const FvpVector way = fvp_subtract(at->face.centroid, vertex);
  PetscReal wrong = 0, right = 1;

  if (!entry || !entry->where) return 0;
  while (right > (1 + precision) * wrong) {
    const PetscReal s = wrong > 0 ? sqrt(wrong * right) : least_overhang;
    const PetscBool holds =
        fvp_sieve_test(problem, entry->where, at->cell, fvp_step(vertex, s, way)) != 0;
    *(holds == (owner == b) ? &right : &wrong) = s;
    if (wrong == 0) return 0;
  }
  return right;
}

/* Returns face b's overhang at vertex v, and gives the face there whose condition it should have,
 * or -1 for none. */
static PetscReal find_rival(const FvpProblem *problem, const FvpStars *stars, PetscInt b,
                            PetscInt v, PetscInt *rival) {
  const FvpBoundaryFace *faces = problem->mesh->boundary;
  const PetscReal own = find_overhang(problem, b, b, v);
  PetscReal most = 0;

  *rival = -1;
  for (PetscInt i = stars->start[v]; i < stars->start[v + 1]; i++) {
    const PetscInt other = stars->faces[i];
    if (problem->entries[other] == problem->entries[b] ||
        fvp_dot(fvp_unit(faces[b].face.area), fvp_unit(faces[other].face.area)) < least_cosine)
      continue;
    const PetscReal overhang = find_overhang(problem, other, b, v);
    if (*rival < 0 || overhang > most) *rival = other;
    most = fmax(most, overhang);
  }
  return fmax(own, most);
}

/* For the share `part` of face b, which should have the condition of `rival`. */
static PetscErrorCode add_overhang(FvpSolved solved, PetscInt b, PetscInt rival, PetscReal part,
                                   FvpFactors factors) {
  const FvpProblem *problem = solved.terms->problem;
  const FvpBoundaryFace *at = problem->mesh->boundary + b;
  const PetscReal phi = solved.field->wall_means[b];
  const PetscReal area = fvp_norm(at->face.area) * fvp_problem_measure(problem, at->face.centroid);
  const PetscInt faces[] = {b, rival};
  FvpCondition conditions[2] = {0};

  for (int i = 0; i < 2 && faces[i] >= 0; i++)
    PetscCall(solved.terms->condition(
        solved.terms, faces[i], problem->mesh->boundary[faces[i]].face.centroid, conditions + i));
  if (isinf(conditions[0].h) || isinf(conditions[1].h)) {
    factors[FVP_PAIR_ENERGY] += tip_energy * part * fvp_estimate_energy(solved, at->cell);
    return 0;
  }
  for (const FvpCondition *condition = conditions; condition < conditions + 2; condition++) {
    const PetscReal drop = condition->value - phi;
    if (solved.adjoint)
      factors[FVP_PAIR_INFLOW] = fmax(factors[FVP_PAIR_INFLOW], fabs(drop));
    else
      factors[FVP_PAIR_INFLOW] += part * area * fabs(condition->flux + condition->h * drop);
  }
  return 0;
}

static PetscBool has_wheres(const FvpCase *spec) {
  for (PetscInt e = 0; e < spec->n_boundaries; e++)
    if (spec->boundaries[e].where) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode fvp_estimate_overhangs(const FvpEstimator *estimator, FvpSolved solved,
                                      FvpFactors *factors) {
  const FvpProblem *problem = solved.terms->problem;
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;
  PetscInt rival;

  if (!has_wheres(problem->spec)) return 0;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      const PetscReal overhang =
          find_rival(problem, &estimator->stars, b, side.vertices[i], &rival);
      if (overhang > 0)
        PetscCall(add_overhang(solved, b, rival, overhang / side.n_vertices, factors[c]));
    }
  }
  return 0;
}
