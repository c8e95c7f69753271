/* The solution at points: the probes, the vertices, and the corners of boundary faces.
 *
 * A point on a face, an edge or a corner belongs to several cells. Their values are averaged with
 * their conductivities as weights: the flux is of one size in all, so the best conductor has the
 * least gradient, and the least error. A fixed value is exact, and prevails over them all. */
#pragma once

#include "results/probes.h"
#include "solver/physics/physics.h"

/* Fills `values` [spec->n_probes]. Collective. */
PetscErrorCode fvp_sample_probes(const FvpPhysics *physics, const FvpProbes *probes,
                                 PetscReal *values);

/* The weight of cell c in a point that it shares. */
PetscReal fvp_sample_weight(const FvpProblem *problem, PetscInt c);

/* Makes `values` [n_vertices], which the caller frees. Those of no owned cell are 0. The
 * cell-centred schemes extrapolate with the gradient alone. Collective. */
PetscErrorCode fvp_sample_vertices(const FvpPhysics *physics, PetscReal **values);
PetscErrorCode fvp_sample_profile(const FvpProblem *problem, const FvpProfile *profile,
                                  PetscReal **values);

/* Widens `least` and `most` to the values at the corners of boundary face b. Not collective. */
PetscErrorCode fvp_sample_corners(const FvpPhysics *physics, PetscInt b, PetscReal *least,
                                  PetscReal *most);
