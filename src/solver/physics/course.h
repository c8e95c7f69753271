/* What a problem holds in the course of being solved, and its one linear step. Collective. */
#pragma once

#include "solver/data/integrals.h"
#include "solver/physics/conductors.h"
#include "solver/physics/linearisation.h"

/* All zeros but for `problem` and `settings` is one that has not begun. It must stay where it is.
 */
typedef struct {
  FvpProblem *problem;         /* borrowed */
  const FvpSettings *settings; /* borrowed */

  FvpLinearisation linearisation;
  FvpTerms terms;        /* of the last linear solve */
  FvpSystem *system;     /* NULL until it is needed, and once it is stale */
  PetscBool stale_sinks; /* and only those are */
  FvpConductors conductors;
  FvpAnswer answer;
  FvpPhi *phi; /* of the answer */

  /* What the problem's moment and the linearisation take phi to be; empty in a linear steady
   * problem. */
  FvpProfile profile;
  const FvpProfile *fallback; /* borrowed: a safer guess, should that be refused; or NULL */

  PetscBool met_front; /* a guess was held back at a peak of the capacity; the stepper resets it */
  PetscReal source;    /* after a transient run: the integral of the source alone */

  FvpNotes advice; /* on how the schemes suit the mesh */
  FvpCosts costs;  /* of the systems that are gone */
  PetscInt n_systems, n_nonlinear;
  PetscBool factorised; /* a system needed the direct solver, so the later ones start with it */

  /* The first guess of the next solve, which then forgets it; or NULL. */
  FvpPhiFunction *guess;
  void *guess_context;
} FvpPhysics;

void fvp_physics_clear(FvpPhysics *physics);

/* Drops the system, after a change to k or h. The state stays. */
void fvp_physics_drop_system(FvpPhysics *physics);

/* Makes the terms of the present linearisation, and their system if there is none or it is stale.
 */
PetscErrorCode fvp_physics_prepare(FvpPhysics *physics);

/* Solves with those terms from the state, or from `guess`, and makes `phi`. */
PetscErrorCode fvp_physics_solve_linear(FvpPhysics *physics, FvpSolveTask task);

/* Solves other terms with the same system, into `result`, and leaves the answer alone. */
PetscErrorCode fvp_physics_respond(FvpPhysics *physics, FvpTerms *terms, PetscReal tol,
                                   FvpProfile *result, PetscBool *solved);

/* The integral of some terms' source over the whole mesh, by the scheme's own quadrature. */
PetscErrorCode fvp_physics_integrate(const FvpPhysics *physics, const FvpTerms *terms,
                                     FvpIntegral *total);

/* Marks the answer as failed. Not collective. */
PetscErrorCode fvp_physics_fail(FvpPhysics *physics, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(2, 3);

/* What was spent on this rank since the last call; the set-up's times are never forgotten. */
FvpCosts fvp_physics_take_costs(FvpPhysics *physics);
