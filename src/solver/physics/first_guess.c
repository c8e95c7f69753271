/* The whole is taken as one lump at a uniform phi. A fixed value of area A acts on it through the
 * conductance k A^2 / V, as in a slab. Newton's method is slow from afar on a fourth power, and
 * this puts it within a factor of two of a radiating surface's temperature. */
#include "solver/physics/first_guess.h"

#include "linear/reals.h"

enum { MOST_DOUBLINGS = 40, N_BISECTIONS = 6 };

static PetscErrorCode uniform(void *context, PetscInt c, FvpVector x, PetscReal *value) {
  (void)c, (void)x;
  *value = *(const PetscReal *)context;
  return 0;
}

typedef struct {
  PetscReal net, fixed_area, fixed_pull, volume; /* the pull is the sum of k A (value - phi) */
} Lump;

static PetscErrorCode add_up(const FvpProblem *problem, PetscReal phi, Lump *lump) {
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal source;
    PetscCall(fvp_problem_source_at(problem, c, mesh->centroids[c], phi, &source, NULL));
    lump->net += source * fvp_bodies_volume(problem, c);
    lump->volume += fvp_bodies_volume(problem, c);
  }
  for (PetscInt i = 0; i < problem->n_points; i++) lump->net += problem->points[i].power;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    const FvpCondition *condition = problem->conditions + b;
    const PetscReal area =
        fvp_norm(at->face.area) * fvp_problem_measure(problem, at->face.centroid);
    if (!isinf(condition->h))
      lump->net += area * (condition->flux + condition->h * (condition->value - phi));
    if (!isinf(condition->h) || fvp_problem_conductor(problem, b) >= 0) continue;
    lump->fixed_area += area;
    lump->fixed_pull += fvp_problem_conductivity(problem, at->cell, at->face.centroid).xx * area *
                        (condition->value - phi);
  }
  return 0;
}

/* The lump's net inflow at phi, which the profile is left at; not a number if phi does not fit. */
static PetscErrorCode net_inflow(FvpPhysics *physics, PetscReal phi, PetscReal *net) {
  FvpProblem *problem = physics->problem;
  MPI_Comm comm = problem->mesh->comm;
  PetscBool fits;
  Lump lump = {0};

  *net = NAN;
  PetscCall(fvp_profile_take_function(&physics->profile, uniform, &phi));
  PetscCall(fvp_problem_try_moment(
      problem, fvp_profile_moment(&physics->profile, problem->moment.t), &fits));
  if (!fits || fvp_error_agree(comm, add_up(problem, phi, &lump))) return 0;
  PetscCall(fvp_reals_sum(comm, FVP_N_REALS(lump), &lump));
  *net = lump.net + lump.fixed_pull * lump.fixed_area / lump.volume;
  for (PetscInt i = 0; i < problem->n_conductors; i++) *net += problem->conductors[i].inflow;
  return 0;
}

/* Goes from `phi`, where the inflow is `net`, the way that it points, until it turns. */
static PetscErrorCode find_balance(FvpPhysics *physics, PetscReal stride, PetscReal net,
                                   PetscReal *phi) {
  PetscReal near = *phi, far = *phi, found = net;

  for (int i = 0; i < MOST_DOUBLINGS && found * net > 0; i++) {
    near = far;
    far += copysign(ldexp(stride, i), net);
    PetscCall(net_inflow(physics, far, &found));
  }
  if (!(found * net <= 0)) return 0;
  for (int i = 0; i < N_BISECTIONS; i++) {
    const PetscReal middle = 0.5 * (near + far);
    PetscCall(net_inflow(physics, middle, &found));
    *(found * net <= 0 ? &far : &near) = middle;
  }
  *phi = far;
  return 0;
}

static PetscErrorCode guess_uniform(FvpPhysics *physics) {
  const FvpDependence *depends = &physics->problem->depends;
  char cause[FVP_MESSAGE_SIZE] = "";
  FvpRange range;

  PetscCall(fvp_problem_data_range(physics->problem, &range));
  if (range.lower > range.upper) range = (FvpRange){0, 0};
  const PetscReal starts[] = {0.5 * (range.lower + range.upper), range.upper, range.lower,
                              range.upper + 1, 300};
  for (size_t i = 0; i < FVP_N_REALS(starts); i++) {
    PetscReal phi = starts[i], net;
    PetscCall(net_inflow(physics, phi, &net));
    if (isnan(net) && !*cause) snprintf(cause, sizeof cause, "%s", fvp_error_message());
    if (isnan(net)) continue;
    const PetscReal scale =
        range.upper > range.lower ? range.upper - range.lower : fmax(1, 0.1 * fabs(phi));
    if (net != 0 && !(depends->linear_conditions && depends->linear_source))
      PetscCall(find_balance(physics, scale / 8, net, &phi));
    return fvp_profile_take_function(&physics->profile, uniform, &phi);
  }
  FVP_FAIL(FVP_ERR_INPUT,
           "%s; if only this first guess of phi is at fault, give another as \"initial\"", cause);
}

PetscErrorCode fvp_first_guess(FvpPhysics *physics) {
  if (physics->guess)
    return fvp_profile_take_function(&physics->profile, physics->guess, physics->guess_context);
  if (physics->problem->spec->initial.function)
    return fvp_profile_take_function(&physics->profile, fvp_linearisation_initial,
                                     physics->problem);
  return guess_uniform(physics);
}
