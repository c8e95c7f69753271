/* The front ends' way to the model. */
#pragma once

#include "run/model.h"

typedef FvpModel FvpSolver;
#define fvp_solver_destroy fvp_model_destroy

static inline PetscErrorCode fvp_solver_create(const FvpProblem *problem,
                                               const FvpSettings *settings, FvpSolver **solver) {
  return fvp_model_create(problem->mesh, problem->spec, settings, solver);
}

static inline PetscErrorCode fvp_solver_solve(FvpSolver *solver, FvpSolution **solution) {
  fvp_model_change(solver, FVP_CHANGED_DATA);
  return fvp_model_solve(solver, solution);
}
