/* How far a state is from the discrete solution. Collective. */
#pragma once

#include "solver/answer.h"
#include "solver/system.h"

typedef struct {
  PetscReal level, range; /* of phi after the step: its largest size, and highest less lowest */
  PetscReal span;         /* the range, or what the rounding of phi makes of it */
  PetscReal flow;         /* the sum of the sizes of all inflows and supplies */

  PetscReal step;  /* the step's largest change to a level */
  PetscReal error; /* the larger of its change to phi over the range, and of its change to a
                      boundary's inflow over the flow */

  PetscReal balance;    /* the size of the net inflow of the whole mesh, over the flow */
  PetscBool underflows; /* the flow or the range is too near 0 to be judged, but is not 0 */
} FvpMeasure;

/* Judges an answer by `scale` times a step that its rows call for. Unlike the rows themselves, that
 * sees a smooth error and has no units. What the rounding of phi and of the sources explains counts
 * as within `tol`. */
PetscErrorCode fvp_measure_step(const FvpSystem *system, const FvpAnswer *answer, PetscReal scale,
                                const PetscReal *step, PetscReal tol, FvpMeasure *measure);

/* The levels' rows would sum to the net inflow, but for the rounding of interior fluxes. This adds
 * the difference to the stiffest rows, so that a state that closes the rows closes the balance. */
PetscErrorCode fvp_measure_conserve(const FvpSystem *system, const FvpAnswer *answer);

/* The test of Syrakos et al. (2017): the largest net inflow per unit volume. */
PetscErrorCode fvp_measure_cells(const FvpSystem *system, const FvpAnswer *answer,
                                 PetscReal *residual);

/* The largest size of the levels among some unknowns. */
PetscErrorCode fvp_measure_levels(const FvpSystem *system, const PetscReal *unknowns,
                                  PetscReal *size);
