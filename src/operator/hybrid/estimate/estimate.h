/* The error of a hybrid solution u in a goal whose adjoint solution is z. Start here.
 *
 * That error is the energy product of the errors of u and z, plus what the scheme lost of u's data
 * times z. Cell by cell it is bounded by a sum of products of a *defect* of u and a *weight* of z.
 * The first is eta_T(u) eta_T(z), where
 *   eta_T^2 = sum_F tau_F (|u_F - P_F u_T|^2_F + |r - r'|^2_F) + corners + oscillations,
 * and r' is the mean of the two reconstructions on F, weighted by their tau, or a wall's value.
 * jumps.c and walls.c make the terms on faces, corners.c and films.c those at vertices, and
 * interiors.c those in cells. staircases.c and overhangs.c add those of a `where` whose edge the
 * mesh misses. */
#pragma once

#include "operator/phi.h"

typedef enum {
  FVP_PAIR_ENERGY,      /* eta_T of each */
  FVP_PAIR_WALL_DETAIL, /* what a face's polynomials miss of u's inflow, and of z */
  FVP_PAIR_SOURCE,      /* the source that the cell's rule missed, and the size of z */
  FVP_PAIR_INFLOW,      /* the inflow that a wall's rule missed, and z less the wall's value */
  FVP_PAIR_VALUE,       /* the mean value that a wall's rule missed, and z's flow through it */
  FVP_N_PAIRS
} FvpPair;

typedef PetscReal FvpFactors[FVP_N_PAIRS];

typedef struct FvpEstimator FvpEstimator;

/* Borrows a hybrid operator. Collective. */
PetscErrorCode fvp_estimator_create(const FvpOperator *discrete, FvpEstimator **estimator);
void fvp_estimator_destroy(FvpEstimator **estimator);

/* A solution, and what it solves. */
typedef struct {
  const FvpTerms *terms;
  const FvpLoad *load;
  const PetscReal *walls; /* [n_owned_boundary] the inflows */
  FvpPhi *field;
  PetscBool adjoint;
} FvpSolved;

/* Gives the defects of u, or the weights of z, [n_owned]. Collective. */
PetscErrorCode fvp_estimator_measure(const FvpEstimator *estimator, FvpSolved solved,
                                     FvpFactors *factors);

/* A cell's part of a band, with the margin of safety. */
PetscReal fvp_estimator_combine(const FvpEstimator *estimator, const FvpFactors defects,
                                const FvpFactors weights);
