/* The terms of one linear solve of a problem that may depend on phi and on time.
 *
 * About a guess g, a source s(phi) becomes  s(g) + s'(g) (phi - g),  which is a source and a sink.
 * The problem does the same for its conditions. A stage of a time step adds
 *
 *     (E(start, phi) - carry E(start, earlier)) / duration,
 *
 * where E(a, b) is the integral of the capacity from a to b, and that too is linearised about g.
 * Stepping the energy rather than phi conserves it across any peak of the capacity. */
#pragma once

#include "solver/physics/profile.h"

typedef struct {
  const FvpProfile *guess; /* NULL stands for 0, which serves a linear problem */

  PetscReal duration;        /* 0 in a steady problem */
  const FvpProfile *start;   /* NULL for the case's initial formula */
  const FvpProfile *earlier; /* NULL if `carry` is 0 */
  PetscReal carry;

  /* No sink may be negative, so a source that rises with phi lags behind, in part or whole. This is
   * set once the terms have met one. */
  PetscBool lags;
} FvpLinearisation;

/* The terms borrow the linearisation. */
FvpTerms fvp_linearisation_terms(const FvpProblem *problem, FvpLinearisation *linearisation);

/* Terms that are only integrated. Their sources are the problem's at the guess, and
 * E(start, guess) - carry E(start, earlier). */
FvpTerms fvp_linearisation_source(const FvpProblem *problem, FvpLinearisation *linearisation);
FvpTerms fvp_linearisation_energy(const FvpProblem *problem, FvpLinearisation *linearisation);

/* Likewise, for what a stage's terms have left out of the source and of the rate of storage at
 * their solution. The terms borrow this. */
typedef struct {
  const FvpTerms *terms;
  const FvpProfile *phi;
} FvpLeak;

FvpTerms fvp_linearisation_leak(FvpLeak *of);

/* The case's initial formula, as an FvpPhiFunction whose context is the problem. */
PetscErrorCode fvp_linearisation_initial(void *problem, PetscInt c, FvpVector x, PetscReal *value);
