/* The equations as the outer loop sees them: a residual, and a step that reduces it.
 *
 * The unknowns are phi, followed by the gradient if its scheme is endless. The residual is the net
 * inflow of each cell, followed by the change that one sweep makes to the gradient. The step solves
 * with the two-point matrix A and takes that change, so adding it is one deferred correction.
 * Rows are weighted by diag(A) to the units of the square root of an energy, so that no material or
 * size of cell drowns the others in the residual's norm. */
#pragma once

#include "operator/cell/apply.h"
#include "operator/cell/inner.h"
#include "solver/bodies.h"

/* All zeros is empty. */
typedef struct {
  FvpOperator discrete;
  FvpBodies bodies;
  FvpInner inner;
  PetscInt n_unknowns; /* on this rank */
  PetscReal unit;      /* of the inner solver's matrix */
  PetscReal *weights;  /* [n_owned] 1 / sqrt(diag(A)) */
  PetscReal *work;     /* [n_owned] */

  struct {
    double stencils, preconditioner, residuals, steps;
  } seconds;
  PetscInt n_residuals;
} FvpSystem;

/* Collective, like all that follow. */
PetscErrorCode fvp_system_create(const FvpProblem *problem, const FvpSettings *settings,
                                 FvpSystem *system);
void fvp_system_clear(FvpSystem *system);

/* The residual of `unknowns`; the operator is left in their state. */
PetscErrorCode fvp_system_residual(FvpSystem *system, Vec unknowns, Vec residual);

/* How much the residual falls when `step` is added to the unknowns. */
PetscErrorCode fvp_system_multiply(FvpSystem *system, Vec step, Vec fall);

PetscErrorCode fvp_system_step(FvpSystem *system, PetscBool thorough, Vec residual, Vec step);
