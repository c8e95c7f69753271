/* One of PETSc's solvers for a two-point matrix, on plain arrays. PETSc's options override every
 * choice made here. */
#pragma once

#include <petscksp.h>

#include "linear/graph.h"

typedef struct {
  const char *prefix; /* of its options; may be "" */
  KSPType ksp_type;
  PCType pc_type;
  PetscReal rtol;

  /* With PCSHELL: the preconditioner. The matrix is then not assembled, but borrows the graph. */
  PetscErrorCode (*precondition)(PC pc, Vec from, Vec to);
  void *context;
} FvpMethod;

/* All zeros is empty. */
typedef struct {
  KSP ksp;
  Vec right_side, solution; /* without arrays of their own */
} FvpLibrarySolver;

/* Collective. */
PetscErrorCode fvp_library_solver_create(const FvpGraph *graph, FvpMethod method,
                                         FvpLibrarySolver *solver);
PetscErrorCode fvp_library_solver_for(Mat matrix, FvpMethod method, FvpLibrarySolver *solver);

/* LU factors of any square matrix, whose options have the prefix -direct_. Collective. */
PetscErrorCode fvp_library_solver_factorise(Mat matrix, FvpLibrarySolver *solver);
void fvp_library_solver_clear(FvpLibrarySolver *solver);

/* If the method breaks down, the solution is not finite. Collective. */
PetscErrorCode fvp_library_solver_apply(const FvpLibrarySolver *solver, const PetscReal *right_side,
                                        PetscReal *solution);
