/* Finding the cells that hold each probe. A probe on a face, edge or corner has several, and its
 * value is their mean, so it does not depend on the numbering or the partition. */
#pragma once

#include "problem/problem.h"

typedef struct {
  PetscInt probe, cell;
  PetscInt wall;   /* a boundary face of fixed value that the probe is on, or -1 */
  FvpVector point; /* in the mesh's frame */
  PetscReal gap;   /* how far outside the cell it is */
} FvpHit;

/* All zeros is empty. */
typedef struct {
  PetscInt n_hits;
  FvpHit *hits; /* [n_hits] in this rank's own cells */
  size_t capacity;
} FvpProbes;

/* Refuses a probe outside the mesh, unless it is in the sliver between a curved boundary and its
 * flat faces. Collective. */
PetscErrorCode fvp_probes_locate(const FvpProblem *problem, FvpProbes *probes);
void fvp_probes_clear(FvpProbes *probes);

/* Whether all of boundary face b is held at a value: no part of it is joined to another. */
static inline PetscBool fvp_probes_is_held(const FvpProblem *problem, PetscInt b) {
  return isinf(problem->conditions[b].h) && fvp_joints_open(problem->joints, b) == 1;
}
