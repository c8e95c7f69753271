/* The steps of fvp_problem_create(), in their order, one to a file. Start here. Each is collective.
 */
#pragma once

#include "problem/problem.h"

/* Fills axisymmetric and radial. */
PetscErrorCode fvp_problem_bind_axis(FvpProblem *problem);

/* Fills rows, and refuses a field of the wrong length. */
PetscErrorCode fvp_problem_bind_fields(FvpProblem *problem);

/* Fills regions, region_labels, region_groups, materials, source_regions and capacity_regions. */
PetscErrorCode fvp_problem_bind_regions(FvpProblem *problem);

/* Fills view, which is the problem's mesh from here on. */
PetscErrorCode fvp_problem_bind_cuts(FvpProblem *problem);

/* Fills material_table, near_jump, uniform and uniform_k, and checks k. */
PetscErrorCode fvp_problem_bind_materials(FvpProblem *problem);

/* Fills contacts. */
PetscErrorCode fvp_problem_bind_contacts(FvpProblem *problem);

/* Fills boundaries, boundary_labels, entries and conductors, and makes room for
 * fvp_problem_refresh(). */
PetscErrorCode fvp_problem_bind_boundaries(FvpProblem *problem);

/* Fills joints. The step above calls it, once the boundaries have their labels. */
PetscErrorCode fvp_problem_bind_interfaces(FvpProblem *problem);

/* Warns of each `where` that the mesh does not follow. */
PetscErrorCode fvp_problem_warn_of_staircases(FvpProblem *problem);

/* Warns of a conductor that touches a value, or another conductor. */
PetscErrorCode fvp_problem_warn_of_shorts(FvpProblem *problem);

/* Fills points. */
PetscErrorCode fvp_problem_bind_points(FvpProblem *problem);

/* Warns of probes on faces where phi has two values. */
PetscErrorCode fvp_problem_warn_of_probes(FvpProblem *problem);

/* Fills sizes. */
PetscErrorCode fvp_problem_bind_sizes(FvpProblem *problem);

/* Warns of fixed values that contradict a periodic pair, once the conditions are evaluated. */
PetscErrorCode fvp_problem_warn_of_rims(FvpProblem *problem);

/* Fills boundary_info, again at each refresh. */
PetscErrorCode fvp_problem_describe_boundaries(FvpProblem *problem);

/* Warns of boundaries that are periodic in the mesh's file, and have no entry. */
PetscErrorCode fvp_problem_warn_of_periodic(FvpProblem *problem);

/* The rest is not collective. */

/* A t and a phi with nothing special about them, at which to look for jumps in space. */
#define FVP_ANY_VALUE 0.7317

/* A jump that leaves a cell less than this part of the way to a face is inside it, not on it. The
 * margin allows for a curved interface meshed with flat faces. */
#define FVP_LEAST_REACH 0.75

PetscBool fvp_problem_is_on_axis(const FvpProblem *problem, PetscInt b);

/* Whether an entry lets nothing through. */
PetscBool fvp_problem_insulates(const FvpCaseBoundary *entry);

/* k as fvp_problem_conductivity() gives it, at a point that has its own t and phi. */
FvpTensor fvp_problem_conductivity_at(const FvpProblem *problem, PetscInt c, FvpPoint point);

/* Refuses a k that depends on t or phi, and is unsound at the moment in an owned cell. */
PetscErrorCode fvp_problem_check_conductivity(const FvpProblem *problem);

/* NULL if the cell has none. */
const FvpFunction *fvp_problem_capacity_of(const FvpProblem *problem, PetscInt c);
