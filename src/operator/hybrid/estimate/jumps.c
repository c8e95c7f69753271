/* The jumps of r across faces. Each cell's r is taken less the face's own polynomial, which leaves
 * out a jump that a joint prescribes. */
#include "operator/hybrid/estimate/steps.h"
#include "operator/hybrid/solver/share.h"

typedef struct {
  FvpFaceRule rule;
  PetscReal *gaps; /* [3][n_nodes] of each cell, then their mean */
  size_t capacity;
  PetscReal *sums; /* [n_free][1 + most_nodes] of tau, and of tau times the gaps, on shared faces */
} Work;

static void clear_work(Work *work) {
  fvp_face_rule_clear(&work->rule);
  free(work->gaps);
  free(work->sums);
}

PetscErrorCode fvp_estimate_gaps(FvpPhi *field, PetscInt f, PetscInt c, const FvpFaceRule *rule,
                                 PetscReal *gaps) {
  const PetscInt size = ((const FvpHybrid *)field->discrete)->faces.size, n = rule->rule.n_nodes;
  const PetscReal *face = ((const FvpHybridPhi *)field)->faces + (size_t)f * size;

  PetscCall(fvp_phi_sample(field, FVP_PHI_BEST, c, n, rule->rule.nodes, gaps, NULL));
  for (PetscInt j = 0; j < size; j++) fvp_dense_step(n, gaps, -face[j], rule->basis + j * n);
  return 0;
}

/* The tau of one of face f's cells. A jump across a sliver is taken up by the thicker cells around
 * it, so a tetrahedron counts as at least as high as the face is wide. */
static PetscReal tau_of(const FvpPhi *field, PetscInt f, FvpFaceUse use) {
  const FvpHybrid *hybrid = (const FvpHybrid *)field->discrete;
  const FvpMesh *mesh = hybrid->mesh;
  const PetscReal tau = ((const FvpHybridPhi *)field)->taus[use.entry];
  PetscReal longest = 0;
  PetscInt corners[3];

  if (mesh->cells->shapes[use.cell] != FVP_TETRAHEDRON ||
      !fvp_hybrid_face_corners(hybrid, f, corners))
    return tau;
  FvpVector edges[3];
  for (int i = 0; i < 3; i++) {
    edges[i] = fvp_subtract(mesh->points[corners[i]], mesh->points[corners[(i + 1) % 3]]);
    longest = fmax(longest, fvp_dot(edges[i], edges[i]));
  }
  const FvpVector normal = fvp_cross(edges[0], edges[1]);
  return tau * fmin(1, 6 * mesh->volumes[use.cell] * sqrt(longest) / fvp_dot(normal, normal));
}

/* Between two cells of this rank, the face's polynomial cancels, and needs no basis. */
static PetscErrorCode add_plain_jump(const FvpEstimator *estimator, FvpPhi *field, PetscInt f,
                                     Work *work, FvpFactors *factors) {
  const FvpHybrid *hybrid = estimator->hybrid;
  const FvpFaceUse *uses = estimator->uses[f];
  const FvpQuadrature *rule = &work->rule.integration.rule;
  const PetscReal taus[] = {tau_of(field, f, uses[0]), tau_of(field, f, uses[1])};
  PetscReal square = 0;

  PetscCall(fvp_integration_side(hybrid->mesh, hybrid->faces.list[f].cell,
                                 hybrid->faces.list[f].side, 2 * (int)hybrid->degree + 2,
                                 &work->rule.integration));
  const PetscInt n = rule->n_nodes;
  FVP_RESERVE(2 * n, &work->capacity, &work->gaps);
  for (int i = 0; i < 2; i++)
    PetscCall(fvp_phi_sample(field, FVP_PHI_BEST, uses[i].cell, n, rule->nodes, work->gaps + i * n,
                             NULL));
  for (PetscInt q = 0; q < n; q++) {
    const PetscReal jump = work->gaps[q] - work->gaps[n + q];
    square += fabs(rule->nodes[q].weight) *
              fvp_problem_measure(hybrid->base.problem, rule->nodes[q].point) * jump * jump;
  }
  for (int i = 0; i < 2 && taus[0] + taus[1] > 0; i++) {
    const PetscReal share = taus[1 - i] / (taus[0] + taus[1]);
    factors[uses[i].cell][FVP_PAIR_ENERGY] += taus[i] * share * share * square;
  }
  return 0;
}

/* Samples face f, and adds its tau to sums[0] and tau times its gaps to those that follow. */
static PetscErrorCode sample_face(const FvpEstimator *estimator, FvpPhi *field, PetscInt f,
                                  Work *work, PetscReal **sums) {
  const FvpFaceUse *uses = estimator->uses[f];

  PetscCall(fvp_hybrid_face_rule(estimator->hybrid, f, uses[0].cell, &work->rule));
  const PetscInt n = work->rule.rule.n_nodes;
  FVP_RESERVE(3 * n + 1, &work->capacity, &work->gaps);
  *sums = work->gaps + 2 * n;
  PetscCall(PetscArrayzero(*sums, n + 1));
  for (int i = 0; i < 2 && uses[i].cell >= 0; i++) {
    PetscCall(fvp_estimate_gaps(field, f, uses[i].cell, &work->rule, work->gaps + i * n));
    **sums += tau_of(field, f, uses[i]);
    fvp_dense_step(n, *sums + 1, tau_of(field, f, uses[i]), work->gaps + i * n);
  }
  return 0;
}

static PetscErrorCode sample_shared(const FvpEstimator *estimator, FvpPhi *field, Work *work) {
  const size_t width = 1 + estimator->most_nodes;
  PetscReal *sums;

  FVP_CALLOC(estimator->hybrid->faces.n_free * width, &work->sums);
  for (PetscInt f = 0; f < estimator->hybrid->faces.n_free; f++) {
    if (!estimator->shared[f] || estimator->uses[f][0].cell < 0) continue;
    PetscCall(sample_face(estimator, field, f, work, &sums));
    PetscCall(PetscArraycpy(work->sums + f * width, sums, 1 + work->rule.rule.n_nodes));
  }
  return 0;
}

static PetscErrorCode add_jumps(const FvpEstimator *estimator, FvpPhi *field, Work *work,
                                FvpFactors *factors) {
  PetscReal *sums;

  for (PetscInt f = 0; f < estimator->hybrid->faces.n_free; f++) {
    const FvpFaceUse *uses = estimator->uses[f];
    if (uses[estimator->shared[f] ? 0 : 1].cell < 0) continue;
    const FvpHybridFace *face = estimator->hybrid->faces.list + f;
    if (!estimator->shared[f] && face->part == FVP_WHOLE_SIDE &&
        face->across < estimator->hybrid->mesh->n_cells) {
      PetscCall(add_plain_jump(estimator, field, f, work, factors));
      continue;
    }
    PetscCall(sample_face(estimator, field, f, work, &sums));
    if (estimator->shared[f]) sums = work->sums + (size_t)f * (1 + estimator->most_nodes);
    const PetscInt n = work->rule.rule.n_nodes;
    for (int i = 0; i < 2 && uses[i].cell >= 0 && sums[0] > 0; i++) {
      PetscReal square = 0;
      for (PetscInt q = 0; q < n; q++) {
        const PetscReal jump = work->gaps[i * n + q] - sums[1 + q] / sums[0];
        square += fabs(work->rule.rule.nodes[q].weight) * jump * jump;
      }
      factors[uses[i].cell][FVP_PAIR_ENERGY] += tau_of(field, f, uses[i]) * square;
    }
  }
  return 0;
}

/* A resistance holds its two ends together in series with their tau. The second end's sums have
 * come to its image. */
static PetscErrorCode add_resistances(const FvpEstimator *estimator, FvpPhi *field, Work *work,
                                      FvpFactors *factors) {
  const FvpHybrid *hybrid = estimator->hybrid;
  const size_t size = hybrid->faces.size;
  PetscReal *own;

  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    const PetscInt f = hybrid->walls[w].face, image = hybrid->faces.list[f].image;
    if (image < 0 || f >= hybrid->faces.n_owned) continue;
    PetscCall(sample_face(estimator, field, f, work, &own));
    const PetscReal *far = work->sums + (size_t)image * (1 + estimator->most_nodes);
    const PetscReal film = hybrid->films[w * size * size];
    if (!(film > 0)) continue;
    const PetscReal hold = 1 / (1 / own[0] + 1 / far[0] + work->rule.measure / film);
    for (PetscInt q = 0; q < PetscMin(work->rule.rule.n_nodes, estimator->most_nodes); q++) {
      const PetscReal jump = work->gaps[q] - far[1 + q] / far[0];
      factors[estimator->uses[f][0].cell][FVP_PAIR_ENERGY] +=
          hold * fabs(work->rule.rule.nodes[q].weight) * jump * jump;
    }
  }
  return 0;
}

PetscErrorCode fvp_estimate_jumps(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors) {
  FVP_OWNED(clear_work) Work work = {0};
  const FvpHybrid *hybrid = estimator->hybrid;

  if (estimator->most_nodes) {
    FVP_TOGETHER(hybrid->mesh->comm, sample_shared(estimator, solved.field, &work));
    PetscCall(fvp_faces_share(&hybrid->faces, MPIU_REAL, 1 + (int)estimator->most_nodes, MPI_SUM,
                              work.sums));
    FVP_TOGETHER(hybrid->mesh->comm, add_resistances(estimator, solved.field, &work, factors));
  }
  return fvp_error_agree(hybrid->mesh->comm, add_jumps(estimator, solved.field, &work, factors));
}
