/* The two-point matrix A: symmetric and positive definite, with a row for each cell. */
#pragma once

#include "linear/graph.h"
#include "operator/cell/apply.h"
#include "solver/bodies.h"

/* Fills an all-zero graph with A / `unit`, where the unit is the largest conductance. Collective.
 */
PetscErrorCode fvp_two_point_create(const FvpOperator *discrete, const FvpBodies *bodies,
                                    FvpGraph *graph, PetscReal *unit);
