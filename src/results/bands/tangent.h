/* Solving for an adjoint. In a nonlinear problem the system holds k at the solution, but not its
 * slope, and no source that rises with phi. The adjoint of the whole linearisation solves
 *   -div(k grad z) + sink z = goal - (dk/dphi grad phi) . grad z + rise z,
 * which is iterated with the last two terms lagging, on the same system. */
#pragma once

#include "results/bands/adjoint.h"

/* Adds those two terms at the nodes of a rule over owned cell c. Not collective. */
PetscErrorCode fvp_tangent_add_sources(const FvpAdjoint *adjoint, PetscInt c,
                                       const FvpQuadrature *rule, PetscReal *sources);

/* Solves from the answer's state, if it has one, and makes its field. An iteration that does not
 * settle draws a warning in the notes. Collective. */
PetscErrorCode fvp_tangent_solve(FvpAdjoint *adjoint, FvpSolveTask task, FvpNotes *notes,
                                 FvpAnswer *answer, FvpPhi **field);
