/* What a study is to do, worked out and checked from the options before any mesh is made. */
#pragma once

#include "run/setup.h"
#include "run/study/record.h"

/* An option's value, cut at its commas. An option that is not given has the one item NULL. */
typedef struct {
  char *text;
  PetscInt n_items;
  const char **items; /* [n_items] into text */
} FvpList;

/* One mesh of a series. */
typedef struct {
  PetscInt series;
  FvpMeshRequest request;
  PetscBool subdivides; /* it comes from the step before, not from the request */
  PetscInt n_levels;    /* of its series, if it is the first and they double; else 0 */
} FvpStep;

/* All zeros is empty. */
typedef struct {
  PetscBool of_gradient;
  FvpList meshes;

  PetscInt n_steps, n_series, n_schemes;
  FvpStep *steps;        /* [n_steps] */
  FvpSettings *schemes;  /* [n_schemes] all different */
  FvpStudyCurve *curves; /* [n_series][n_schemes] */
  PetscInt halo_depth;   /* the deepest that any scheme needs */
  PetscInt order;        /* of a geometry's elements, likewise; 0 for its own */
  double room;           /* the bytes of memory that there are */
} FvpPlan;

/* The plan borrows from the case and the options. Collective. */
PetscErrorCode fvp_plan_make(FvpSession *session, const FvpCase *spec, FvpPlan *plan);
void fvp_plan_clear(FvpPlan *plan);

/* Refuses levels whose last would not fit in memory or in PETSc's indices, if the first has
 * `n_cells`. */
PetscErrorCode fvp_plan_check_size(const FvpPlan *plan, const char *mesh, double n_cells,
                                   PetscInt dim, PetscInt n_levels);
