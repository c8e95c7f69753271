/* The record of a grid-convergence study: its runs, and what follows from comparing them. A curve
 * is one scheme on one series of meshes. Every rank keeps the same record; nothing here is
 * collective. */
#pragma once

#include "results/solution.h"
#include "run/study/extrapolation.h"

enum { FVP_N_NORMS = 4 };

/* "mean", "max", "volume_mean" and "l2". */
extern const char *const fvp_norm_names[FVP_N_NORMS];

typedef enum {
  FVP_QUANTITY_PROBE,
  FVP_QUANTITY_INFLOW,
  FVP_QUANTITY_INTERFACE,
  FVP_QUANTITY_ELECTRODE,
  FVP_QUANTITY_MEAN,
  FVP_N_QUANTITY_KINDS
} FvpQuantityKind;

/* Indexed by the enum: "probes", "inflows", "interfaces", "regions" and "phi". */
extern const char *const fvp_quantity_kinds[];

/* A number whose convergence is followed without an exact solution. */
typedef struct {
  FvpQuantityKind kind;
  char *name;
  char *path; /* in the table of results */
} FvpQuantity;

typedef struct {
  PetscReal value, noise;
  PetscReal allowance;       /* in the band, for a geometry that no level improves */
  FvpExtrapolation estimate; /* from this run and the good ones before it */
} FvpReading;

typedef struct {
  const char *series, *grad, *flux; /* flux is "" in a study of the gradient */
  PetscReal formal_order;
  PetscBool similar; /* its meshes are generated, or subdivided */
} FvpStudyCurve;

/* What is not known is NaN. */
typedef struct {
  PetscInt serial; /* counts the runs in the order they were added */
  PetscInt curve;
  char *mesh;
  PetscInt n_cells;
  PetscReal h; /* (volume / cells)^(1 / dim) */
  double seconds;

  char *failure; /* NULL for a good run */
  PetscInt outer_iterations, n_history;
  PetscReal *history; /* [n_history] residuals */

  PetscBool has_previous; /* it is good, and so is a run before it on its curve */
  PetscReal errors[FVP_N_NORMS], orders[FVP_N_NORMS];
  PetscInt n_readings;
  FvpReading *readings; /* by quantity; use fvp_study_reading() */
} FvpStudyRun;

/* Starts with the borrowed members set, and all else zero. */
typedef struct {
  const FvpCase *spec;         /* borrowed */
  const FvpStudyCurve *curves; /* borrowed */
  PetscBool of_gradient;

  PetscInt n_runs, n_quantities;
  FvpStudyRun *runs;       /* [n_runs] */
  FvpQuantity *quantities; /* [n_quantities] */
  size_t capacity;
  FvpLookup by_path;
} FvpStudy;

/* Adds a run with no results yet. The pointer holds until the next is added. */
PetscErrorCode fvp_study_add_run(FvpStudy *study, PetscInt curve, const FvpMesh *mesh,
                                 FvpStudyRun **run);
void fvp_study_set_norms(FvpStudyRun *run, const FvpNorms *norms);

/* Takes the results of a solve, or its failure. Bands allow for the `misfit` of facets.h. */
PetscErrorCode fvp_study_set_solution(FvpStudy *study, FvpStudyRun *run,
                                      const FvpSolution *solution, PetscReal misfit);

/* Sorts the runs by curve and from coarse to fine, and fills in orders and estimates. */
PetscErrorCode fvp_study_conclude(FvpStudy *study);

FvpReading fvp_study_reading(const FvpStudyRun *run, PetscInt quantity);
void fvp_study_clear(FvpStudy *study);
