/* A rise v of phi brings the source s' v, and that brings a further rise. Repeating this is the
 * power method, and the state is stable if the rises die away. An inflow that rises with phi is
 * such a source on the boundary. */
#include "solver/physics/stability.h"

#include "linear/reals.h"

enum { N_ROUNDS = 5 };
static const PetscReal round_tol = 1e-4;

/* A wall's slope is a difference over this share of phi, and is no gain below the second of h. */
static const PetscReal nudge = 1e-7, least_gain = 1e-3;

typedef struct {
  const FvpProfile *phi;
  FvpProfile rise;
  PetscReal *gains; /* [n_boundary] the part of each inflow's slope that the system lacks */
} Disturbance;

static void clear_disturbance(Disturbance *disturbance) {
  fvp_profile_clear(&disturbance->rise);
  free(disturbance->gains);
}

static PetscErrorCode feedback(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                               PetscReal *sources, PetscReal *sinks) {
  const Disturbance *disturbance = terms->context;

  (void)sinks;
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++) {
    const FvpVector x = rule->nodes[i].point;
    PetscReal source, slope;
    PetscCall(fvp_problem_source_at(terms->problem, c, x, fvp_profile_at(disturbance->phi, c, x),
                                    &source, &slope));
    sources[i] = fmax(slope, 0) * fvp_profile_at(&disturbance->rise, c, x);
  }
  return 0;
}

static PetscErrorCode wall_feedback(const FvpTerms *terms, PetscInt b, FvpVector x,
                                    FvpCondition *condition) {
  const Disturbance *disturbance = terms->context;

  PetscCall(fvp_problem_condition(terms->problem, b, x, condition));
  condition->value = 0;
  condition->flux = disturbance->gains[b] * fvp_profile_walls(&disturbance->rise)[b];
  return 0;
}

static PetscReal uniform(void *phi, PetscInt b, FvpVector x) {
  (void)b, (void)x;
  return *(const PetscReal *)phi;
}

static PetscErrorCode find_gains(const FvpProblem *problem, Disturbance *disturbance) {
  const FvpProfile *profile = disturbance->phi;
  const PetscReal step = nudge * fmax(profile->most, -profile->least);
  FvpProblem nudged = *problem;
  PetscReal phi;

  FVP_CALLOC(problem->mesh->n_boundary, &disturbance->gains);
  if (problem->depends.linear_conditions || step == 0) return 0;
  nudged.moment = (FvpMoment){.t = problem->moment.t, .context = &phi, .on_face = uniform};
  for (PetscInt b = 0; b < problem->mesh->n_boundary; b++) {
    FvpCondition at[2];
    if (isinf(problem->conditions[b].h)) continue;
    for (int i = 0; i < 2; i++) {
      phi = fvp_profile_walls(profile)[b] + i * step;
      PetscCall(
          fvp_problem_condition(&nudged, b, problem->mesh->boundary[b].face.centroid, at + i));
    }
    const PetscReal more =
        at[1].flux - at[0].flux + at[1].h * (at[1].value - phi) - at[0].h * (at[0].value - phi);
    if (more > least_gain * at[0].h * step) disturbance->gains[b] = more / step;
  }
  return 0;
}

/* All that the present rise brings. */
static PetscErrorCode add_up(const FvpPhysics *physics, const FvpTerms *terms, PetscReal *total) {
  const Disturbance *disturbance = terms->context;
  const FvpMesh *mesh = physics->problem->mesh;
  FvpIntegral inside = {0};

  if (physics->linearisation.lags) PetscCall(fvp_physics_integrate(physics, terms, &inside));
  *total = 0;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpFace *face = &mesh->boundary[b].face;
    *total += disturbance->gains[b] * fvp_profile_walls(&disturbance->rise)[b] *
              fvp_norm(face->area) * fvp_problem_measure(physics->problem, face->centroid);
  }
  PetscCall(fvp_reals_sum(mesh->comm, 1, total));
  *total += inside.value;
  return 0;
}

PetscErrorCode fvp_stability_check(FvpPhysics *physics) {
  FVP_OWNED(clear_disturbance) Disturbance disturbance = {.phi = &physics->profile};
  const FvpMesh *mesh = physics->problem->mesh;
  FvpTerms terms = fvp_terms_of_nothing(physics->problem);
  PetscReal total, before = 0;

  if (!physics->linearisation.lags && physics->problem->depends.linear_conditions) return 0;
  terms.context = &disturbance;
  terms.density = feedback;
  terms.condition = wall_feedback;
  terms.is_uniform = NULL;
  PetscCall(fvp_profile_create(mesh, physics->settings->flux, &disturbance.rise));
  for (PetscInt c = 0; c < mesh->n_cells; c++) *fvp_profile_cell(&disturbance.rise, c) = 1;
  for (PetscInt b = 0; b < mesh->n_boundary; b++) fvp_profile_walls(&disturbance.rise)[b] = 1;
  const PetscErrorCode code =
      fvp_error_agree(mesh->comm, find_gains(physics->problem, &disturbance));
  /* A law that ends just beyond the answer is no fault of the answer. */
  if (code) return code == FVP_ERR_INPUT ? 0 : code;
  PetscCall(add_up(physics, &terms, &total));
  for (int round = 0; round < N_ROUNDS && total > 0; round++) {
    PetscBool solved;
    PetscCall(fvp_physics_respond(physics, &terms, round_tol, &disturbance.rise, &solved));
    if (!solved || (disturbance.rise.most < 1 && round == 0)) return 0;
    before = total;
    PetscCall(add_up(physics, &terms, &total));
  }
  if (total <= before) return 0;
  return fvp_physics_fail(physics,
                          "did not converge: no stable steady state was found. The source or an "
                          "inflow rises with phi %.3g times as fast as the body can shed it, as in "
                          "thermal runaway; a transient run would show it",
                          total / before);
}
