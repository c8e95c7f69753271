/* Solving a problem. */
#pragma once

#include "operator/settings.h"
#include "results/solution.h"

typedef struct FvpSolver FvpSolver;

/* Builds the stencils, the matrix and the preconditioner, and locates the probes. Borrows the
 * problem and copies the settings. Collective. */
PetscErrorCode fvp_solver_create(const FvpProblem *problem, const FvpSettings *settings,
                                 FvpSolver **solver);
void fvp_solver_destroy(FvpSolver **solver);

/* Solves with the problem's present sources, values, fluxes and ambient values; k, h and the kinds
 * of condition must be those that the solver was created with. A solve that does not converge is no
 * error here: the solution says so. Its notes include those of the set-up, and warnings about a
 * poor mesh or an unsuitable scheme. Collective. */
PetscErrorCode fvp_solver_solve(FvpSolver *solver, FvpSolution **solution);
