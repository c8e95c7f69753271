/* The cell-centred family: the schemes of gradient/ and flux/ as an operator. Start here.
 *
 * assemble.c runs the schemes once and leaves flat arrays, so that apply.c touches no geometry and
 * no expression. load.c integrates the terms, precondition.c inverts the two-point part of the
 * fluxes, and phi.c gives the solution between centroids.
 *
 * The unknowns are phi in each cell. A gradient that is corrected to its fixed point, as dinf is,
 * follows as more unknowns: g times the cell's thickness. Their rows are the change that one sweep
 * makes, so the outer loop converges the gradient without knowing of it. Last come the unknowns of
 * joined faces. */
#pragma once

#include "gradient/shortfall.h"
#include "gradient/stencil.h"
#include "operator/family.h"

/* Scratch for one product. Nothing in it outlasts the call. */
typedef struct {
  PetscReal *field;    /* [slots] */
  PetscReal *gradient; /* [n_cells][dim]; NULL with blocks */
  PetscReal *inflows;  /* [slots] net into each owned cell; for a wall, into its cell */
  double gradient_seconds;

  /* But for these: a stencil's missing weights are kept once they have been needed twice. */
  PetscBool weights_needed;
  PetscReal *weights;
} FvpCellWork;

typedef struct {
  FvpOperator base;
  const FvpMesh *mesh;
  FvpGradientChoice choice;
  PetscInt order;
  FvpWall *walls;         /* [n_boundary] */
  PetscReal *drains;      /* [n_owned_boundary] what each wall's inflow loses per unit of phi(P) */
  FvpStencil stencil;     /* the gradient */
  FvpShortfall shortfall; /* the cells whose fits lost terms */
  PetscBool good;         /* no face of this rank's cells is poor */
  PetscBool polynomial;   /* some cell has terms beyond the gradient */

  /* Half fluxes, as flux/scheme.h defines them. A gradient that is swept is taken first, and enters
   * through `corrections`; so does any gradient under the plain loop, which times it. Otherwise the
   * reconstruction is multiplied out into `blocks`. */
  PetscReal *conductances; /* [owned sides] 0 on walls; NULL with blocks */
  PetscReal *corrections;  /* [owned sides][dim], or NULL */
  PetscReal *blocks;       /* for each cell [its slots][its sides], or NULL */
  size_t n_block_entries, block_capacity;

  /* The conductances over `unit`, the largest on any rank: all that a preconditioner needs. */
  float *couplings; /* [owned sides] */
  PetscReal unit;

  /* Above second order a sink also sees phi vary over its cell: these weigh the differences to the
   * stencil's slots. NULL otherwise. */
  PetscReal *sink_weights;
  size_t sink_capacity;

  struct FvpCellJoints *joints; /* see joints/joints.h; NULL if the problem has none */
  FvpCellWork *work;
} FvpCellOperator;

/* Through a wall flows  drain (value - phi(P)) + rest,  besides the flux scheme's own part. */
typedef struct {
  PetscReal value; /* at the centroid */
  PetscReal rise;  /* of the wall's slot above phi(P), from a given flux */
  PetscReal rest;
} FvpWallLoad;

/* Into an end of a joint's piece flows  conductance (phi' across - jump - phi') + source. */
typedef struct {
  PetscReal jump, source;
} FvpEndLoad;

typedef struct {
  FvpLoad base;
  FvpWallLoad *walls; /* [n_boundary]; ghosts have no `rest` */
  FvpEndLoad *ends;   /* [n_ends], or NULL without joints */
} FvpCellLoad;

static inline const FvpCellOperator *fvp_cell_operator(const FvpOperator *discrete) {
  return (const FvpCellOperator *)discrete;
}

/* The order of the rule for a wall's data. */
static inline PetscInt fvp_cell_wall_order(const FvpCellOperator *discrete, PetscInt b) {
  return fvp_shortfall_wall_order(&discrete->shortfall, discrete->mesh->boundary[b].cell,
                                  discrete->order);
}

/* assemble.c. Fills an operator whose base names the problem and the settings. */
PetscErrorCode fvp_cell_assemble(const FvpTerms *terms, FvpCellOperator *discrete);

/* load.c */
PetscErrorCode fvp_cell_load(const FvpOperator *base, const FvpTerms *terms, const PetscReal *extra,
                             FvpLoad **load);
void fvp_cell_destroy_load(FvpLoad *load);

/* apply.c. A state is taken in two parts: fvp_cell_take() puts one into the scratch, with its
 * ghosts, walls and gradient unknowns, and fvp_cell_pass() then fills the scratch's inflows and
 * sweeps its gradient. */
typedef enum { FVP_CELL_HIGH, FVP_CELL_LOW } FvpCellPart;
PetscErrorCode fvp_cell_take(const FvpCellLoad *load, FvpState state, FvpCellPart part);
PetscErrorCode fvp_cell_pass(const FvpCellOperator *discrete);
PetscErrorCode fvp_cell_residual(const FvpOperator *base, const FvpLoad *load, FvpState state,
                                 FvpFlows flows);
PetscErrorCode fvp_cell_multiply(const FvpOperator *base, const PetscReal *step, PetscReal *fall);

/* gradients.c. Gives a state's `gradient` [n_owned], if the operator has blocks. */
PetscErrorCode fvp_cell_find_gradients(const FvpCellLoad *load, FvpState state,
                                       FvpVector *gradient);

/* phi.c */
PetscErrorCode fvp_cell_create_phi(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                                   FvpPhi **field);
void fvp_cell_destroy_phi(FvpPhi *field);
PetscErrorCode fvp_cell_sample(FvpPhi *base, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                               const FvpNode *nodes, PetscReal *values, FvpVector *gradients);
