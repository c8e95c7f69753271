/* What a solve gives. Fields cover owned cells; all else is the same on every rank. Vectors are in
 * space. */
#pragma once

#include "problem/problem.h"
#include "results/bands/bands.h"
#include "results/table.h"

typedef struct {
  PetscReal mean; /* plain mean over cells */
  PetscReal max;
  PetscReal volume_mean, l2; /* weighted by volume */
} FvpNorms;

typedef struct {
  PetscReal area, inflow, mean;
} FvpBoundaryResult;

typedef struct {
  PetscReal volume, mean, min, max; /* the mean is weighted by volume */
} FvpRegionResult;

typedef struct {
  FvpResults results; /* all that is reported; the members below are for code that computes on */

  PetscBool converged;
  char *failure; /* if not converged: what happened, the residual, and what to try */
  PetscInt outer_iterations, inner_iterations;
  PetscReal tol;      /* the tolerance in force */
  PetscReal residual; /* the last one, on the scale of tol */
  PetscReal *history; /* [outer_iterations + 1] residuals */
  char linear[32];    /* the inner solver that ran: "ilu", "amg", or PETSc's names for it */
  PetscInt n_reduced; /* cells whose neighbours could not support the whole polynomial */

  PetscReal *phi;        /* [n_owned] */
  FvpVector *gradient;   /* [n_owned] */
  PetscReal *error;      /* [n_owned] phi - exact; NULL without an exact solution */
  FvpNorms norms;        /* of error */
  PetscReal *vertex_phi; /* [n_vertices] at those of owned cells, equal on all ranks; or NULL */
  FvpBands *bands;       /* NULL unless asked for */

  /* These are filled only if the solve converged. */
  FvpRegionResult whole;
  FvpRegionResult *regions;      /* [problem->regions.n_groups] */
  FvpBoundaryResult *boundaries; /* [problem->boundaries.n_groups] */
  PetscReal *probes;             /* [spec->n_probes] */
  PetscReal source;              /* the integral of the source */
  PetscReal flow;                /* the sum of the sizes of all inflows and sources */
  PetscReal balance;             /* (inflows + sources) over flow */
  PetscReal precision; /* the relative error that the stopping test allowed, whichever it was */

  struct {
    double stencils, preconditioner; /* of the solver's set-up */
    double solve, results;
    double operator_kernel, inner_solves, gradient; /* within solve; gradient only under plain */
  } seconds;
  PetscInt n_operator_calls;
  double operator_bytes; /* that one application of the operator moves, over all ranks */
  double cycle_bytes;    /* and one multigrid cycle; 0 with other inner solvers */

  FvpNotes notes;
} FvpSolution;

void fvp_solution_destroy(FvpSolution **solution);

/* -k grad phi in owned cell c. */
FvpVector fvp_solution_heat_flux(const FvpProblem *problem, const FvpSolution *solution,
                                 PetscInt c);

/* The norms of a field of errors [n_owned]. Collective. */
PetscErrorCode fvp_solution_norms(const FvpMesh *mesh, const PetscReal *error, FvpNorms *norms);
