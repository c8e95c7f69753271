/* Joints in the cell-centred schemes. Start here.
 *
 * Each end of a piece is a half cell, as in gradient/link.h: the point P' = P + shift lies on the
 * conormal through the piece's centroid, at the resistance 1 / t from it. With half the contact's
 * resistance that makes  rho = 1 / t + R / (2 A),  and into the first end flows
 *   q = (phi(N') - jump - phi(P') + rho' Q) / (rho + rho'),
 * where Q is the piece's source; the second end gets Q - q. Each end takes phi' from its own cell's
 * gradient, so only numbers cross a joint.
 *
 * To the gradient a joined face is a wall of given flux. That flux is not known yet, so the rise of
 * the wall's slot above phi(P) is one more unknown. Its row is the rise that the face's ends and
 * rest call for, less itself. All of this is exact for fields that are linear on each side. */
#pragma once

#include "linear/graph.h"
#include "operator/cell/cell.h"

typedef struct {
  FvpVector shift;
  PetscReal half;        /* 1 / t, with the problem's measure */
  PetscReal conductance; /* 1 / (rho + rho'); the same at both ends, to the last bit */
  PetscReal share;       /* of Q: rho' / (rho + rho') */
  PetscReal rise;        /* of the face's slot, for a unit of flow */
} FvpCellEnd;

/* A face that has ends. Its rest is a wall at a centroid of its own. */
typedef struct {
  PetscInt face;
  FvpFace rest;
  FvpVector shift;
  PetscReal rise; /* for a unit of flow through the rest */
  PetscReal freedom;
} FvpCellJoinedFace;

typedef struct FvpCellJoints {
  const FvpJoints *geometry;
  FvpCellEnd *ends; /* [n_ends] */
  PetscInt n_faces, first_unknown;
  FvpCellJoinedFace *faces; /* [n_faces] in the order of their unknowns */

  /* Scratch. */
  PetscReal *rises;               /* [n_boundary] 0 on faces that are not joined */
  PetscReal (*own)[2], (*far)[2]; /* [n_ends] phi(P), and phi(P') - phi(P) */
  PetscReal *flows;               /* [n_ends] into each end's cell */
  PetscReal *calls;               /* [n_faces] the rises that the flows call for */
} FvpCellJoints;

/* build.c. Makes the joined faces' walls ones of given flux, before any cell is built. */
void fvp_cell_joints_free_walls(const FvpProblem *problem, FvpWall *walls);

/* Then, if the problem has joints, makes discrete->joints, sets the joined faces' drains, and adds
 * their unknowns. Collective. */
PetscErrorCode fvp_cell_joints_create(FvpCellOperator *discrete);
void fvp_cell_joints_destroy(FvpCellJoints **joints);

/* Fills load->ends, and replaces the walls' loads on joined faces. Collective. */
PetscErrorCode fvp_cell_joints_load(const FvpTerms *terms, FvpCellLoad *load);

/* flows.c. All are collective, and none may be called without joints. */

/* Takes the rises from a vector of unknowns, and adds them to the scratch's slots. */
PetscErrorCode fvp_cell_joints_take(const FvpCellOperator *discrete, const PetscReal *unknowns);

/* Finds the flows of the scratch's field, whose gradient is ready, under a load or NULL. Adds to
 * the scratch's inflows all but the rests' drains. */
PetscErrorCode fvp_cell_joints_pass(const FvpCellOperator *discrete, const FvpCellLoad *load);

/* Adds `sign` times the rows of the rises, after a pass, to a vector like the unknowns. */
void fvp_cell_joints_add_rows(const FvpCellJoints *joints, PetscReal sign, PetscReal *rows);

/* Adds what a pass has found to the field's end_flows and end_means, and the rises to its
 * wall_means. */
void fvp_cell_joints_add_phi(const FvpCellJoints *joints, FvpPhi *field);

/* couplings.c. The two-point part, for preconditioners. All are collective. */

/* Makes `weights` [n_ends]: the conductances over the operator's unit, under a request's scales. */
PetscErrorCode fvp_cell_joints_weigh(const FvpCellOperator *discrete, const PetscReal *scales,
                                     PetscReal **weights);

/* Adds the pieces to a graph that has its other edges and cuts. */
PetscErrorCode fvp_cell_joints_add_edges(const FvpCellOperator *discrete, const PetscReal *scales,
                                         FvpGraph *graph);

/* Adds to the rises of a step what its phi calls for. */
PetscErrorCode fvp_cell_joints_follow(const FvpCellOperator *discrete, PetscReal *step);
