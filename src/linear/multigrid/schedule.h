/* Ordering the rows of a graph so that sweeps run fast. */
#pragma once

#include "linear/graph.h"

/* Rows move only within windows of this many, whose values fit the cache. */
enum { FVP_SCHEDULE_WINDOW = 4096 };

/* Gives the graph an `order` in which a Gauss-Seidel sweep has the same result as before. */
PetscErrorCode fvp_schedule_rows(FvpGraph *graph);
