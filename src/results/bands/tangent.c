#include "results/bands/tangent.h"

#include "problem/binding/binding.h"
#include "solver/physics/anderson.h"

enum { MOST_ITERATIONS = 40 };

/* The iteration ends at a change of this part of the first one, or of the adjoint's range. */
static const PetscReal of_first_change = 0.01, of_range = 1e-6;

/* Differences are taken over this part of the range of phi, and of a cell's thickness. */
static const PetscReal step = 1e-3;

/* The derivative of a profile along a vector. */
static PetscReal slope_along(const FvpProfile *profile, PetscInt c, FvpVector x, FvpVector along) {
  const PetscReal reach = step * profile->mesh->thicknesses[c] / fvp_norm(along);

  if (!isfinite(reach)) return 0;
  return (fvp_profile_at(profile, c, fvp_step(x, reach, along)) -
          fvp_profile_at(profile, c, fvp_step(x, -reach, along))) /
         (2 * reach);
}

/* dk/dphi grad phi; 0 where k has no value on one side. */
static FvpVector find_drift(const FvpPhysics *physics, PetscInt c, FvpVector x, PetscReal phi,
                            FvpVector gradient) {
  const FvpProblem *problem = physics->problem;
  const PetscReal change = step * (physics->profile.most - physics->profile.least);
  FvpVector drift = {0, 0, 0};

  for (int sign = -1; sign <= 1; sign += 2) {
    const FvpTensor k = fvp_problem_conductivity_at(
        problem, c, fvp_problem_point(problem, c, x, phi + sign * change));
    drift = fvp_step(drift, sign / (2 * change), fvp_tensor_apply(&k, gradient));
  }
  return isfinite(fvp_norm(drift)) ? drift : (FvpVector){0, 0, 0};
}

static PetscErrorCode add_drifts(const FvpAdjoint *adjoint, PetscInt c, const FvpQuadrature *rule,
                                 PetscReal *sources) {
  enum { BATCH = 64 };
  PetscReal phi[BATCH];
  FvpVector gradients[BATCH];

  for (PetscInt q = 0; q < rule->n_nodes; q++) {
    const FvpVector x = rule->nodes[q].point;
    if (q % BATCH == 0)
      PetscCall(fvp_phi_sample(adjoint->physics->phi, FVP_PHI_BEST, c,
                               PetscMin(BATCH, rule->n_nodes - q), rule->nodes + q, phi,
                               gradients));
    sources[q] -=
        slope_along(&adjoint->lagging, c, x,
                    find_drift(adjoint->physics, c, x, phi[q % BATCH], gradients[q % BATCH]));
  }
  return 0;
}

PetscErrorCode fvp_tangent_add_sources(const FvpAdjoint *adjoint, PetscInt c,
                                       const FvpQuadrature *rule, PetscReal *sources) {
  const FvpPhysics *physics = adjoint->physics;

  if (fvp_problem_material(physics->problem, c)->depends & FVP_ON_PHI)
    PetscCall(add_drifts(adjoint, c, rule, sources));
  for (PetscInt q = 0; physics->linearisation.lags && q < rule->n_nodes; q++) {
    const FvpVector x = rule->nodes[q].point;
    PetscReal source, rise;
    PetscCall(fvp_problem_source_at(physics->problem, c, x, fvp_profile_at(&physics->profile, c, x),
                                    &source, &rise));
    sources[q] += fmax(rise, 0) * fvp_profile_at(&adjoint->lagging, c, x);
  }
  return 0;
}

static PetscErrorCode solve_once(FvpAdjoint *adjoint, FvpSolveTask task, FvpAnswer *answer,
                                 FvpPhi **field) {
  FvpPhysics *physics = adjoint->physics;

  fvp_phi_destroy(field);
  PetscCall(
      fvp_conductors_solve(&physics->conductors, physics->system, &adjoint->terms, task, answer));
  PetscCheck(answer->convergence.converged, PETSC_COMM_SELF, FVP_ERR_DIVERGED,
             "the solve for the band of \"%s\" failed: %s", adjoint->goal->name,
             answer->convergence.failure);
  return fvp_phi_create(&adjoint->terms, answer->load, answer->state, field);
}

PetscErrorCode fvp_tangent_solve(FvpAdjoint *adjoint, FvpSolveTask task, FvpNotes *notes,
                                 FvpAnswer *answer, FvpPhi **field) {
  FVP_OWNED(fvp_profile_clear) FvpProfile image = {0};
  FVP_OWNED(fvp_anderson_clear) FvpAnderson mixing = {0};
  const FvpPhysics *physics = adjoint->physics;
  const FvpMesh *mesh = physics->problem->mesh;
  PetscReal change, first_change = 0;

  PetscCall(solve_once(adjoint, task, answer, field));
  if (!(physics->problem->depends.conductivity & FVP_ON_PHI) && !physics->linearisation.lags)
    return 0;
  PetscCall(fvp_profile_create(mesh, physics->settings->flux, &image));
  PetscCall(fvp_profile_create(mesh, physics->settings->flux, &adjoint->lagging));
  PetscCall(fvp_profile_take(&adjoint->lagging, *field));
  for (int i = 0; i < MOST_ITERATIONS; i++) {
    PetscCall(solve_once(adjoint, task, answer, field));
    PetscCall(fvp_profile_take(&image, *field));
    PetscCall(fvp_profile_distance(&image, &adjoint->lagging, &change));
    if (i == 0) first_change = change;
    if (change <= fmax(of_first_change * first_change, of_range * (image.most - image.least)))
      return 0;
    PetscCall(fvp_anderson_mix(&mixing, 1, &image, &adjoint->lagging));
  }
  return fvp_notes_add(notes, FVP_WARNING,
                       "the band of \"%s\" may be too narrow: the case is so nonlinear that its "
                       "sensitivity to errors could not be found",
                       adjoint->goal->name);
}
