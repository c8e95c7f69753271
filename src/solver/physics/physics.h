/* A problem in the course of being solved. Start here.
 *
 * Physics sits above the operators, and reaches them through terms alone, so that each kind of
 * problem is written once for all schemes. All calls are collective. */
#pragma once

#include "operator/phi.h"
#include "solver/solve.h"

/* All zeros but for `problem` and `settings` is one that has not begun. It must stay where it is.
 */
typedef struct {
  FvpProblem *problem;         /* borrowed */
  const FvpSettings *settings; /* borrowed */

  FvpTerms terms;    /* of the last linear solve */
  FvpSystem *system; /* NULL until it is needed, and once it is stale */
  FvpAnswer answer;
  FvpPhi *phi; /* of the answer */

  FvpNotes advice; /* on how the schemes suit the mesh */
  FvpCosts costs;  /* of the systems that are gone */
  PetscInt n_systems;

  /* The first guess of the next solve, which then forgets it; or NULL. */
  FvpPhiFunction *guess;
  void *guess_context;
} FvpPhysics;

void fvp_physics_clear(FvpPhysics *physics);

/* Drops the system, after a change to k, h, the sinks or the settings. */
void fvp_physics_drop_system(FvpPhysics *physics);

/* Makes the system of the present terms, if there is none. */
PetscErrorCode fvp_physics_prepare(FvpPhysics *physics);

/* Finds the steady state. Failing to converge is no error here: the answer says so. */
PetscErrorCode fvp_physics_solve(FvpPhysics *physics, FvpNotes *notes);

/* What was spent on this rank since the last call; the set-up's times are never forgotten. */
FvpCosts fvp_physics_take_costs(FvpPhysics *physics);
