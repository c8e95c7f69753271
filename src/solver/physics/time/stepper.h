/* Steps in time, for  capacity dphi/dt - div(k grad phi) = source.  Start here: this chooses each
 * step's length, method.h takes it as two of the stages of stage.h, and pulses.h looks ahead in the
 * data. All calls are collective. */
#pragma once

#include "solver/physics/time/method.h"
#include "solver/physics/time/pulses.h"

/* All zeros is empty. It must stay where it is. */
typedef struct {
  FvpTimeMethod method; /* has the physics, which after a step holds the new state; and t and phi */
  PetscInt n_steps;
  PetscReal step; /* to try next */

  /* The rest is the stepper's own. */
  FvpProfile first; /* at the start of the run; empty if that was the case's formula */
  FvpPulses pulses;
  PetscInt n_calm;     /* steps since one was rejected */
  PetscInt n_failures; /* of stages, since the time below */
  PetscReal failing_since;
  PetscReal corner;                /* the next one of the data */
  PetscReal came_in, size, stored; /* energies, for the balance */
} FvpStepper;

/* The caller then fills `method.now`, unless `from_formula`, and calls fvp_stepper_start(). */
PetscErrorCode fvp_stepper_create(FvpPhysics *physics, FvpStepper *stepper);
PetscErrorCode fvp_stepper_start(FvpStepper *stepper, PetscReal t, PetscBool from_formula);
void fvp_stepper_clear(FvpStepper *stepper);

/* Takes one step, which ends at `stop` or before. Failing is no error: the answer says so. */
PetscErrorCode fvp_stepper_advance(FvpStepper *stepper, PetscReal stop);

/* The energy stored since the start less all that came in, over the sum of their sizes. */
PetscErrorCode fvp_stepper_balance(FvpStepper *stepper, PetscReal *balance);
