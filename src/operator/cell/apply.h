/* The discrete operator: from phi, the net flow into each cell.
 *
 * The schemes run once and leave flat arrays, so applying it touches no geometry and no expression.
 * Every flux is a sum over differences of phi and leaves one cell as it enters the next, so the
 * result keeps its digits where k is large and phi nearly uniform. */
#pragma once

#include "flux/forcing.h"
#include "gradient/stencil.h"
#include "operator/settings.h"

typedef struct {
  const FvpProblem *problem;
  const FvpMesh *mesh;
  FvpGradientChoice choice;
  PetscInt order;
  FvpWall *walls; /* [n_boundary] */
  FvpStencil stencil;
  FvpForcing forcing; /* for the caller to evaluate */
  PetscBool fair;     /* no face of this rank's cells is poor */

  /* Half fluxes, as flux/scheme.h defines them. A gradient that is swept is taken first, and enters
   * through `corrections`; so does any gradient under the plain loop, which times it. Otherwise the
   * reconstruction is multiplied out into `blocks`. */
  PetscReal *conductances; /* [owned sides] 0 on walls; with blocks, only the matrix needs them */
  PetscReal *corrections;  /* [owned sides][dim], or NULL */
  PetscReal *blocks;       /* for each cell [its slots][its sides], or NULL */
  size_t n_block_entries, block_capacity;

  /* The state that fvp_operator_apply() works on. */
  PetscReal *field;    /* [slots] phi less the forcing's reference */
  PetscReal *gradient; /* [n_cells][dim]; NULL with blocks */
  PetscReal *inflows;  /* [slots] net into each owned cell; for a wall, into its cell */
  double gradient_seconds;
} FvpOperator;

/* Fills an all-zero operator. Not collective. */
PetscErrorCode fvp_operator_build(const FvpProblem *problem, const FvpSettings *settings,
                                  FvpOperator *discrete);
void fvp_operator_clear(FvpOperator *discrete);

/* From the owned part of `field`, fills the rest of it and `inflows`. An endless stencil's
 * `gradient` is swept once. Unless `forced`, sources and boundary data count as zero. Collective.
 */
PetscErrorCode fvp_operator_apply(FvpOperator *discrete, PetscBool forced);

/* The bytes that one application moves on this rank. */
double fvp_operator_bytes(const FvpOperator *discrete);
