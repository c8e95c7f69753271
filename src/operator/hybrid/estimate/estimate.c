#include "base/event.h"
#include "operator/hybrid/estimate/steps.h"
#include "operator/hybrid/solver/share.h"

/* The margins of safety on the energy product, by degree, and on the other pairs. They were set on
 * smooth, cracked and layered problems; docs/verification.md has the result. */
static const PetscReal energy_margins[] = {1.6, 2, 3.2}, data_margin = 2;

static void list_uses(FvpEstimator *estimator) {
  const FvpHybridFaces *faces = &estimator->hybrid->faces;

  for (PetscInt f = 0; f < faces->n_faces; f++)
    estimator->uses[f][0].cell = estimator->uses[f][1].cell = -1;
  for (PetscInt c = 0; c < estimator->hybrid->mesh->n_owned; c++)
    for (PetscInt i = faces->start[c]; i < faces->start[c + 1]; i++) {
      FvpFaceUse *uses = estimator->uses[faces->of_cell[i]];
      uses[uses[0].cell >= 0] = (FvpFaceUse){c, i};
    }
}

static PetscErrorCode count_nodes(FvpEstimator *estimator) {
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule rule = {0};

  for (PetscInt f = 0; f < estimator->hybrid->faces.n_free; f++) {
    if (!estimator->shared[f] || estimator->uses[f][0].cell < 0) continue;
    PetscCall(fvp_hybrid_face_rule(estimator->hybrid, f, estimator->uses[f][0].cell, &rule));
    estimator->most_nodes = PetscMax(estimator->most_nodes, rule.rule.n_nodes);
  }
  return 0;
}

static PetscErrorCode find_shared(FvpEstimator *estimator) {
  FVP_SCOPED PetscInt *n_copies = NULL;
  const FvpHybridFaces *faces = &estimator->hybrid->faces;
  MPI_Comm comm = estimator->hybrid->mesh->comm;

  FVP_ALLOC(faces->n_free, &n_copies);
  FVP_CALLOC(faces->n_faces, &estimator->shared);
  for (PetscInt f = 0; f < faces->n_free; f++) n_copies[f] = 1;
  PetscCall(fvp_faces_share(faces, MPIU_INT, 1, MPI_SUM, n_copies));
  for (PetscInt f = 0; f < faces->n_free; f++) estimator->shared[f] = n_copies[f] > 1;
  FVP_TOGETHER(comm, count_nodes(estimator));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &estimator->most_nodes, 1, MPIU_INT, MPI_MAX, comm));
  return 0;
}

PetscErrorCode fvp_estimator_create(const FvpOperator *discrete, FvpEstimator **estimator) {
  FVP_OWNED(fvp_estimator_destroy) FvpEstimator *made = NULL;
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;

  FVP_CALLOC(1, &made);
  made->hybrid = hybrid;
  FVP_ALLOC(hybrid->faces.n_faces, &made->uses);
  list_uses(made);
  PetscCall(find_shared(made));
  FVP_TOGETHER(hybrid->mesh->comm, fvp_stars_list(hybrid->mesh, &made->stars));
  if (!discrete->problem->uniform) PetscCall(fvp_hats_create(hybrid, &made->hats));
  *estimator = FVP_TAKE(&made);
  return 0;
}

void fvp_estimator_destroy(FvpEstimator **estimator) {
  if (!*estimator) return;
  free((*estimator)->uses);
  free((*estimator)->shared);
  fvp_hats_clear(&(*estimator)->hats);
  fvp_stars_clear(&(*estimator)->stars);
  free(FVP_TAKE(estimator));
}

/* A strong sink confines phi to layers that are thinner than the cell. Its polynomials then hardly
 * move, and the true error outgrows their jumps as the square of the cell's width over a layer's.
 */
static PetscReal hidden_by_sink(const FvpProblem *problem, PetscInt c, PetscReal sink) {
  const FvpMesh *mesh = problem->mesh;
  const PetscReal half_width = mesh->dim * mesh->thicknesses[c];
  const PetscReal volume = mesh->volumes[c] * fvp_problem_measure(problem, mesh->centroids[c]);

  return 1 + 0.25 * sink / volume * half_width * half_width /
                 fvp_estimate_conductivity(problem, c, mesh->centroids[c]);
}

PetscErrorCode fvp_estimator_measure(const FvpEstimator *estimator, FvpSolved solved,
                                     FvpFactors *factors) {
  FVP_EVENT("FvpEstimate");
  const FvpMesh *mesh = estimator->hybrid->mesh;
  const FvpHybridPhi *field = (const FvpHybridPhi *)solved.field;
  const PetscReal *sinks = fvp_operator_sinks(&estimator->hybrid->base);

  PetscCall(PetscArrayzero(factors, mesh->n_owned));
  for (PetscInt c = 0; c < mesh->n_owned; c++) factors[c][FVP_PAIR_ENERGY] = field->misfits[c];
  PetscCall(fvp_estimate_jumps(estimator, solved, factors));
  PetscCall(fvp_estimate_corners(estimator, solved, factors));
  FVP_TOGETHER(mesh->comm, fvp_estimate_walls(estimator, solved, factors));
  FVP_TOGETHER(mesh->comm, fvp_estimate_interiors(estimator, solved, factors));
  for (PetscInt c = 0; sinks && c < mesh->n_owned; c++)
    factors[c][FVP_PAIR_ENERGY] *= hidden_by_sink(solved.terms->problem, c, sinks[c]);
  fvp_estimate_staircases(solved, factors);
  FVP_TOGETHER(mesh->comm, fvp_estimate_overhangs(estimator, solved, factors));
  FVP_TOGETHER(mesh->comm, fvp_estimate_films(estimator, solved, factors));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    factors[c][FVP_PAIR_ENERGY] = sqrt(fabs(factors[c][FVP_PAIR_ENERGY]));
    factors[c][FVP_PAIR_WALL_DETAIL] = sqrt(fabs(factors[c][FVP_PAIR_WALL_DETAIL]));
  }
  return 0;
}

PetscReal fvp_estimator_combine(const FvpEstimator *estimator, const FvpFactors defects,
                                const FvpFactors weights) {
  PetscReal data = 0;

  for (int pair = FVP_PAIR_ENERGY + 1; pair < FVP_N_PAIRS; pair++)
    data += defects[pair] * weights[pair];
  return energy_margins[estimator->hybrid->degree] * defects[FVP_PAIR_ENERGY] *
             weights[FVP_PAIR_ENERGY] +
         data_margin * data;
}
