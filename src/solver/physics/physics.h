/* Physics: the kinds of problem that one linear solve does not finish. Start here.
 *
 * Each sits above the operators and reaches them through terms alone, so it is written once for all
 * schemes. From the inside out:
 *
 *   conductors.h      a few solves with other boundary values, and superposition
 *   linearisation.h   a source that depends on phi, and a time step, as a source and a sink
 *   course.h          one linear solve with those terms, and all that it keeps for the next
 *   nonlinear.h       such solves about better and better guesses, which are profiles (profile.h)
 *   time/stepper.h    such iterations, two to a time step */
#pragma once

#include "solver/physics/course.h"

/* Finds the steady state at the problem's present time. Failing to converge is no error here: the
 * answer says so. Collective. */
PetscErrorCode fvp_physics_solve(FvpPhysics *physics, FvpNotes *notes);

/* Warns of where the accepted states have taken k, the tables and radiation. Collective. */
PetscErrorCode fvp_physics_warn_of_guess(const FvpPhysics *physics, FvpNotes *notes);

/* The case's data at the present moment, for an audit. A linearised source would not do: it holds
 * the solution's own shape, or only its round-off. All zeros is empty; it must stay where it is. */
typedef struct {
  FvpTerms terms;
  const FvpLoad *load;
  FvpLinearisation about;
  FvpLoad *own_load;
} FvpPlainData;

/* Collective. */
PetscErrorCode fvp_plain_data_take(const FvpPhysics *physics, FvpPlainData *data);
void fvp_plain_data_clear(FvpPlainData *data);

/* Warns of data that the mesh does not resolve, at the present moment. Collective. */
PetscErrorCode fvp_physics_audit(FvpPhysics *physics, FvpNotes *notes);
