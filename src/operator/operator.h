/* The discrete operator: from a state, the net flow into each unknown. Start here.
 *
 * An operator is made from a problem's k and h and from the terms' sinks, and no use changes it. It
 * holds no state: the caller owns the unknowns, and the load that the terms make. How many unknowns
 * there are and where they sit is the operator's business; cell/ and hybrid/ are the two families
 * behind it, and family.h is what they implement. All calls are collective unless they say not. */
#pragma once

#include "operator/settings.h"
#include "operator/terms.h"

typedef struct FvpOperator FvpOperator;

/* What a solver may know of the unknowns on this rank. All are in the units of phi. A *level* is an
 * unknown that equals phi where phi is uniform, and its row is a net inflow. The others are then 0.
 */
typedef struct {
  PetscInt n_unknowns;
  PetscInt n_levels, stride; /* level i is unknown i * stride */
  PetscInt n_global;         /* unknowns of the global system */
  PetscBool symmetric;       /* the operator is, and is itself the preconditioner's matrix */
} FvpUnknowns;

/* The unknowns are  high + low.  The second part keeps differences that are below the rounding of
 * the first, as in a conductor beside an insulator. Every flux is a sum over differences, which are
 * taken within each part. */
typedef struct {
  PetscReal *high; /* [n_unknowns] */
  PetscReal *low;  /* [n_unknowns], or NULL for zeros */
} FvpState;

/* The terms, integrated. A family's own load begins with this. */
typedef struct {
  const FvpOperator *discrete;
  PetscReal *sources; /* [n_owned] the integral over each cell, with its point sources */
} FvpLoad;

/* What a state makes flow. The caller provides the arrays. */
typedef struct {
  PetscReal *rows;     /* [n_unknowns] the residual: the net inflow, for a level */
  PetscReal *walls;    /* [n_owned_boundary] into the body */
  PetscReal *supplies; /* [n_owned] source - sink phi, integrated; NULL if there are no sinks */
} FvpFlows;

/* Borrows the problem, and reads only the sinks of the terms. Adds to `notes`, unless NULL, how the
 * scheme suits the mesh. */
PetscErrorCode fvp_operator_create(const FvpTerms *terms, const FvpSettings *settings,
                                   FvpNotes *notes, FvpOperator **discrete);
void fvp_operator_destroy(FvpOperator **discrete);

/* Takes other sinks in place, if that is cheaper than a new operator; `done` tells. Its loads and
 * preconditioners are then stale. */
PetscErrorCode fvp_operator_change_sinks(FvpOperator *discrete, const FvpTerms *terms,
                                         PetscBool *done);

/* These five are not collective. */
const FvpProblem *fvp_operator_problem(const FvpOperator *discrete);
FvpUnknowns fvp_operator_unknowns(const FvpOperator *discrete);

/* The cell, owned or ghost, that an unknown belongs to; of two, the one that conducts better. */
PetscInt fvp_operator_seat(const FvpOperator *discrete, PetscInt unknown);

/* The integral of the sink over each cell, [n_owned]; NULL if there are no sinks. */
const PetscReal *fvp_operator_sinks(const FvpOperator *discrete);

/* On this rank. */
typedef struct {
  PetscInt n_reduced;      /* cells whose polynomial lost terms */
  double bytes;            /* that one product moves */
  double gradient_seconds; /* spent so far on gradients that are taken apart from the fluxes */
} FvpOperatorCosts;

FvpOperatorCosts fvp_operator_costs(const FvpOperator *discrete);

/* Integrates terms whose sinks and h are those that the operator was made with. `extra` [n_owned]
 * is NULL, or one more source for each cell, which is spread evenly over it. */
PetscErrorCode fvp_operator_load(const FvpOperator *discrete, const FvpTerms *terms,
                                 const PetscReal *extra, FvpLoad **load);
void fvp_load_destroy(FvpLoad **load);

PetscErrorCode fvp_operator_residual(const FvpOperator *discrete, const FvpLoad *load,
                                     FvpState state, FvpFlows flows);

/* How much the rows fall when `step` is added to the unknowns. A uniform step moves nothing across
 * an interior face, to the last bit. */
PetscErrorCode fvp_operator_multiply(const FvpOperator *discrete, const PetscReal *step,
                                     PetscReal *fall);

/* Roughly how much `step` lowers each wall's inflow, [n_owned_boundary], at little cost. */
PetscErrorCode fvp_operator_wall_response(const FvpOperator *discrete, const PetscReal *step,
                                          PetscReal *falls);
