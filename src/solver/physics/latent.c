#include "solver/physics/latent.h"

#include "linear/reals.h"

/* A step may store this many times the energy that it counted on. */
static const PetscReal slack = 1.5;

enum { MOST_BISECTIONS = 60 };

/* The share of the step from `from` to `to` that stores about what its slope promised. */
static PetscErrorCode find_share(const FvpProblem *problem, PetscInt c, PetscReal from,
                                 PetscReal to, PetscReal *share) {
  const FvpVector x = problem->mesh->centroids[c];
  PetscReal capacity, energy, low = 0, high = 1;

  *share = 1;
  PetscCall(fvp_problem_capacity(problem, c, x, from, &capacity));
  const PetscReal promised = capacity * fabs(to - from);
  for (int i = 0; i < MOST_BISECTIONS && promised > 0; i++) {
    const PetscErrorCode code =
        fvp_problem_stored(problem, c, x, from, from + *share * (to - from), &energy);
    if (!code && fabs(energy) <= (i ? 1.01 : slack) * promised) {
      if (i == 0 || fabs(energy) >= 0.99 * promised) return 0;
      low = *share;
    } else {
      high = *share;
    }
    *share = 0.5 * (low + high);
  }
  return 0;
}

static PetscErrorCode shorten(const FvpProblem *problem, const FvpProfile *guess, FvpProfile *image,
                              PetscReal *least) {
  for (PetscInt c = 0; c < guess->mesh->n_owned; c++) {
    const PetscReal *from = fvp_profile_cell(guess, c);
    PetscReal *to = fvp_profile_cell(image, c), share;
    PetscCall(find_share(problem, c, from[0], to[0], &share));
    for (PetscInt t = 0; t < guess->n_terms && share < 1; t++)
      to[t] = from[t] + share * (to[t] - from[t]);
    *least = fmin(*least, share);
  }
  return 0;
}

PetscErrorCode fvp_latent_hold_back(const FvpProblem *problem, const FvpProfile *guess,
                                    FvpProfile *image, PetscBool *any) {
  MPI_Comm comm = image->mesh->comm;
  PetscReal least = 1;

  *any = PETSC_FALSE;
  if (!(problem->depends.capacity & FVP_ON_PHI)) return 0;
  FVP_TOGETHER(comm, shorten(problem, guess, image, &least));
  least = -least;
  PetscCall(fvp_reals_max(comm, 1, &least));
  *any = least > -1;
  return *any ? fvp_profile_complete(image) : 0;
}
