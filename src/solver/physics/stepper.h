/* Steps in time, for  capacity dphi/dt - div(k grad phi) = source.  Collective. */
#pragma once

#include "solver/physics/course.h"

/* All zeros is empty. It must stay where it is. */
typedef struct {
  FvpPhysics *physics; /* borrowed; after a step it holds the new state */
  PetscReal t;
  PetscInt n_steps, n_rejected;
  FvpProfile now;         /* phi at t */
  PetscBool from_formula; /* and before the first step, the case's initial formula is more exact */
  FvpIntegral source;     /* the integral of the source at t */

  /* The rest is the stepper's own. */
  FvpProfile first, middle, next; /* at the start of the run, and after each stage */
  PetscBool first_from_formula;
  FvpProfile rate; /* dphi/dt at t, if n_steps > 0 */
  PetscInt n_unknowns;
  PetscReal *unknowns, *unknown_rates; /* for first guesses */
  PetscReal step;                      /* to try next */
  PetscReal corner;                    /* the next one of the data */
  PetscBool at_corner;
  PetscReal least, most;           /* of phi and its data so far */
  PetscReal came_in, size, stored; /* energies, for the balance */
} FvpStepper;

/* The caller then fills `now`, unless `from_formula`, and calls fvp_stepper_start(). */
PetscErrorCode fvp_stepper_create(FvpPhysics *physics, FvpStepper *stepper);
PetscErrorCode fvp_stepper_start(FvpStepper *stepper, PetscReal t, PetscBool from_formula);
void fvp_stepper_clear(FvpStepper *stepper);

/* Takes one step, which ends at `stop` or before. Failing is no error: the physics' answer says so.
 */
PetscErrorCode fvp_stepper_advance(FvpStepper *stepper, PetscReal stop);

/* The energy stored since the start less all that came in, over the sum of their sizes. */
PetscErrorCode fvp_stepper_balance(FvpStepper *stepper, PetscReal *balance);
