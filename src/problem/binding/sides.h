/* What the names of an interface stand for. Not collective. */
#pragma once

#include "problem/problem.h"

/* The group of interior faces that a name stands for, in whole or in part; or -1. */
PetscInt fvp_sides_inner_group(const FvpCells *cells, const char *name);

/* The same for an interface that is a group, which must exist. */
PetscErrorCode fvp_sides_find_group(const FvpCells *cells, const FvpCaseInterface *interface,
                                    PetscInt *group);

/* For each side of an interface: its group in the problem's regions, or -1 if it is no region. */
PetscErrorCode fvp_sides_find_regions(const FvpProblem *problem, const FvpCaseInterface *interface,
                                      PetscInt regions[2]);

/* The group, in the problem's boundaries, of a side that is no region. It must exist. */
PetscErrorCode fvp_sides_find_boundary(const FvpProblem *problem, const FvpCaseInterface *interface,
                                       int side, PetscInt *group);
