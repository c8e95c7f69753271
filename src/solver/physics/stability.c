/* A rise v of phi brings the source s' v, and that brings a further rise. Repeating this is the
 * power method, and the state is stable if the rises die away. */
#include "solver/physics/stability.h"

enum { N_ROUNDS = 5 };
static const PetscReal round_tol = 1e-4;

typedef struct {
  const FvpProfile *phi;
  FvpProfile rise;
} Disturbance;

static void clear_disturbance(Disturbance *disturbance) {
  fvp_profile_clear(&disturbance->rise);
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

PetscErrorCode fvp_stability_check(FvpPhysics *physics) {
  FVP_OWNED(clear_disturbance) Disturbance disturbance = {.phi = &physics->profile};
  const FvpMesh *mesh = physics->problem->mesh;
  FvpTerms terms = fvp_terms_of_nothing(physics->problem);
  FvpIntegral total;
  PetscReal before = 0;

  terms.context = &disturbance;
  terms.density = feedback;
  terms.is_uniform = NULL;
  PetscCall(fvp_profile_create(mesh, physics->settings->flux, &disturbance.rise));
  for (PetscInt c = 0; c < mesh->n_cells; c++) *fvp_profile_cell(&disturbance.rise, c) = 1;
  PetscCall(fvp_physics_integrate(physics, &terms, &total));
  for (int round = 0; round < N_ROUNDS && total.value > 0; round++) {
    PetscBool solved;
    PetscCall(fvp_physics_respond(physics, &terms, round_tol, &disturbance.rise, &solved));
    if (!solved) return 0;
    if (disturbance.rise.most < 1 && round == 0) return 0;
    before = total.value;
    PetscCall(fvp_physics_integrate(physics, &terms, &total));
  }
  if (total.value <= before) return 0;
  return fvp_physics_fail(
      physics,
      "did not converge: no stable steady state was found. The source rises with "
      "phi %.3g times as fast as the body can shed it, as in thermal runaway; a "
      "transient run would show it",
      total.value / before);
}
