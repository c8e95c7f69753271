/* Links: what each side of a cell tells it about the field.
 *
 * With P the cell's centroid, g its gradient and D = (the value in the side's slot) - phi(P),
 * every link says   D = offset . g   exactly, if the field is linear in each material and meets the
 * conditions. So no scheme needs to know what is across a side.
 *
 * Boundaries and jumps in k share one device. The point P' = P + shift lies on the line through the
 * face's centroid c along the conormal k n, so that the flux into the cell is
 *   t (phi(c) - phi(P')),   t = |S| (n . k n) / (the distance of P from the face).
 * Equating this to the condition's flux, or to the other cell's, gives phi(c).
 */
#pragma once

#include "problem/problem.h"

/* A boundary face with the condition  flux = Q + H (value - phi(c)).  Its slot holds
 *   phi(P) + fixity (value - phi(P)) + (1 - fixity) Q / t,
 * which is the value itself on a Dirichlet face, and on a Neumann face is phi at the foot of the
 * conormal from P, as in equation (23) of Syrakos et al. (2017). */
typedef struct {
  PetscReal conductance; /* t */
  PetscReal fixity;      /* H / (t + H): 0 for a fixed flux, 1 for a fixed value */
  PetscReal freedom;     /* 1 - fixity, with all its digits */
  FvpVector shift;
} FvpWall;

typedef enum { FVP_LINK_SMOOTH, FVP_LINK_JUMP, FVP_LINK_WALL } FvpLinkKind;

typedef struct {
  FvpLinkKind kind;
  PetscInt slot;
  FvpVector area;     /* S */
  FvpVector conormal; /* k S */
  FvpVector to_face;  /* c - P */
  FvpVector offset;   /* N - P on a smooth side */

  /* At a jump the far cell's value is not smooth with this one's. The point P + share * offset is
   * the harmonic averaging point (Agelas, Eymard and Herbin), where phi = phi(P) + share * D. */
  PetscReal share; /* 1 on other sides */

  /* On jumps and walls only: flux = conductance (phi(N') - phi(P')) + data. */
  PetscReal conductance;
  FvpVector shift, far_shift; /* P' - P and N' - N */
} FvpLink;

/* Makes `walls` [n_boundary]; the caller frees it. */
PetscErrorCode fvp_link_create_walls(const FvpProblem *problem, FvpWall **walls);

/* The part of a wall's slot that does not depend on phi, which is counted from `reference`. */
PetscReal fvp_link_wall_datum(const FvpProblem *problem, const FvpWall *walls, PetscInt b,
                              PetscReal reference);

/* Fills the ghosts' and the walls' slots of a field. `data` [n_boundary] holds the walls' data, or
 * is NULL for none. Collective. */
PetscErrorCode fvp_link_fill_slots(const FvpMesh *mesh, const FvpWall *walls, const PetscReal *data,
                                   PetscReal *field);

/* Completes a link that is not smooth. */
void fvp_link_complete(const FvpProblem *problem, const FvpWall *walls, PetscInt c,
                       const FvpFace *face, FvpLink *link);

/* As fvp_problem_conductivity(), without a call where k is uniform. */
static inline FvpTensor fvp_link_conductivity(const FvpProblem *problem, PetscInt c, FvpVector x) {
  return problem->uniform ? problem->uniform_k : fvp_problem_conductivity(problem, c, x);
}

/* The link through a side of cell c, which must not lead beyond the halo. */
static inline void fvp_link_make(const FvpProblem *problem, const FvpWall *walls, PetscInt c,
                                 PetscInt side, const FvpFace *face, FvpLink *link) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt s = mesh->side_start[c] + side;
  const FvpTensor k = fvp_link_conductivity(problem, c, face->centroid);

  link->kind = FVP_LINK_SMOOTH;
  link->slot = mesh->across[s];
  link->area = face->area;
  link->conormal = fvp_tensor_apply(&k, face->area);
  link->to_face = fvp_subtract(face->centroid, mesh->centroids[c]);
  link->share = 1;
  if (link->slot < mesh->n_cells && fvp_problem_contact(problem, s) != FVP_JUMP)
    link->offset = fvp_subtract(mesh->centroids[link->slot], mesh->centroids[c]);
  else
    fvp_link_complete(problem, walls, c, face, link);
}

/* |S| times the distance of cell c's centroid from a face. No convex cell's centroid is nearer than
 * half its thickness; a concave cell's may be on or beyond the face, and any positive distance
 * keeps the schemes exact for linear fields. */
static inline PetscReal fvp_link_depth(const FvpMesh *mesh, PetscInt c, FvpVector area,
                                       FvpVector to_face) {
  return PetscMax(fabs(fvp_dot(area, to_face)), 0.5 * mesh->thicknesses[c] * fvp_norm(area));
}
