/* One step of a given length, and its error. All calls are collective. */
#pragma once

#include "solver/physics/time/stage.h"

/* The first stage's share of a step: 1 - 1 / sqrt(2). */
#define FVP_STAGE_SHARE 0.29289321881345248

/* All zeros is empty. It must stay where it is. */
typedef struct {
  FvpStages stages;
  PetscReal t;
  FvpProfile now;           /* phi at t */
  PetscBool from_formula;   /* before the first step, the case's initial formula is more exact */
  FvpRange range;           /* of phi so far */
  PetscReal foreseen_range; /* that it is sure to exceed later, or 0 */

  /* The rest is the method's own. */
  FvpProfile middle, next; /* after each stage */
  FvpProfile rate;         /* dphi/dt at t; 0 before the first step */
  FvpProfile error;        /* of the last attempt */
  PetscInt n_since_front;  /* steps since a cell met a peak of the capacity */
  PetscInt n_unknowns;
  PetscReal *unknowns, *unknown_rates; /* for first guesses */
} FvpTimeMethod;

/* One try at a step. The caller fills the first six. */
typedef struct {
  PetscReal length, end;
  PetscBool by_euler;  /* slower and of first order, but it never rings */
  PetscBool at_corner; /* the rate at t may not hold after it */
  PetscBool is_saved;
  PetscBool may_grow; /* a close estimate is worth a solve even if the rough one lets it stand */
  PetscReal error;    /* over what is allowed; infinite if a stage failed */
  PetscReal came_in, size, stored; /* energies; the last only for a capacity that depends on t */
} FvpAttempt;

PetscErrorCode fvp_method_create(FvpPhysics *physics, FvpTimeMethod *method);
void fvp_method_clear(FvpTimeMethod *method);

PetscErrorCode fvp_method_try(FvpTimeMethod *method, FvpAttempt *attempt);

/* Makes the last attempt's end the present. */
PetscErrorCode fvp_method_accept(FvpTimeMethod *method, const FvpAttempt *attempt);

/* Raises the foreseen range by what the data of time t do to the present state in `duration`. */
PetscErrorCode fvp_method_foresee(FvpTimeMethod *method, PetscReal t, PetscReal duration);
