/* The entries of the family's table and the steps of its creation, by the file that has them. */
#pragma once

#include "operator/hybrid/local/local.h"

/* walls.c */

/* Lists the walls, and integrates their h. Not collective. */
PetscErrorCode fvp_hybrid_list_walls(FvpHybrid *hybrid);

/* assemble.c */

/* Makes the matrix, the drains and the sinks. Not collective. */
PetscErrorCode fvp_hybrid_assemble(FvpHybrid *hybrid, const FvpTerms *terms);

/* load.c */

typedef struct {
  FvpLoad base;
  PetscReal *cells;  /* [n_owned][n_terms] the moments of the sources; NULL if there are none */
  PetscReal *rows;   /* face vector: what the sources of this rank's cells add to the rows */
  PetscReal *passed; /* [n_owned] the sum of that over each cell's levels; NULL without sinks */
  PetscReal *fixed;  /* [n_faces - n_free][size] the values of the fixed faces */

  /* Any other wall's inflow has the moments  inflows - film (u_F - ambient). */
  PetscReal *inflows;  /* [n_walls][size] */
  PetscReal *ambients; /* [n_walls] one of the face's ambient values */

  /* A joint's surface source is in `rows`, and in the `inflows` of its first side. */
  PetscReal *jumps; /* face vector: by how much a ghost exceeds its owner; NULL without joints */
} FvpHybridLoad;

/* walls.c: integrates the data of walls and joints. Not collective. */
PetscErrorCode fvp_hybrid_load_walls(const FvpHybrid *hybrid, const FvpTerms *terms,
                                     FvpHybridLoad *load);

/* walls.c: takes the jumps from the first sides, where that leaves them, to the ghosts. */
PetscErrorCode fvp_hybrid_send_jumps(const FvpHybrid *hybrid, FvpHybridLoad *load);

PetscErrorCode fvp_hybrid_load(const FvpOperator *discrete, const FvpTerms *terms,
                               const PetscReal *extra, FvpLoad **load);
void fvp_hybrid_destroy_load(FvpLoad *load);

/* Gives a batch's part of `cells`, [n_terms]. */
void fvp_hybrid_gather_sources(const FvpHybridLoad *load, const FvpBatch *batch, FvpLanes *sources);

/* product.c: the first term of apply.c's product, for the rows from `first` on. Earlier rows are
 * spoilt. */
void fvp_hybrid_conduct(const FvpHybrid *hybrid, const PetscReal *x, PetscInt first,
                        PetscReal *rows);

/* apply.c */

/* A state as two face vectors, in the operator's scratch. */
PetscErrorCode fvp_hybrid_spread_state(const FvpHybrid *hybrid, const FvpHybridLoad *load,
                                       FvpState state, FvpState *spread);

/* What flows into each end's cell, [n_ends], in a state that is spread. */
PetscErrorCode fvp_hybrid_end_flows(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                                    PetscReal *flows);

PetscErrorCode fvp_hybrid_residual(const FvpOperator *discrete, const FvpLoad *load, FvpState state,
                                   FvpFlows flows);
PetscErrorCode fvp_hybrid_multiply(const FvpOperator *discrete, const PetscReal *step,
                                   PetscReal *fall);
PetscErrorCode fvp_hybrid_wall_response(const FvpOperator *discrete, const PetscReal *step,
                                        PetscReal *falls);

/* field.c */

PetscErrorCode fvp_hybrid_create_phi(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                                     FvpPhi **field);
void fvp_hybrid_destroy_phi(FvpPhi *field);
PetscErrorCode fvp_hybrid_sample(FvpPhi *field, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                                 const FvpNode *nodes, PetscReal *values, FvpVector *gradients);
PetscErrorCode fvp_hybrid_project(const FvpOperator *discrete, FvpPhiFunction *function,
                                  void *context, PetscReal *unknowns);
