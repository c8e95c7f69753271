/* What a table states: a function of one number, linear between rows and constant past the first
 * and the last. Two rows with the same argument make a step; at the step itself the value is that
 * below it. */
#pragma once

#include "base/memory.h"
#include "problem/formula/point.h"

enum { FVP_MOST_ROWS = 1000000 };

typedef struct {
  PetscInt n_rows;
  PetscReal (*rows)[2]; /* [n_rows] the argument and the value, ascending or descending */

  /* Set by fvp_polyline_arrange(). */
  PetscBool descending;
  FvpRange arguments, values;
} FvpPolyline;

/* Readies a table whose rows have been filled or changed. Returns the first row that is out of
 * order or repeats an argument for the second time, or -1. */
PetscInt fvp_polyline_arrange(FvpPolyline *table);

/* The number of rows whose argument is below this one. */
PetscInt fvp_polyline_piece(const FvpPolyline *table, PetscReal argument);

/* The argument at which a piece ends; infinite for the last. */
PetscReal fvp_polyline_end(const FvpPolyline *table, PetscInt piece);

PetscReal fvp_polyline_value(const FvpPolyline *table, PetscReal argument);
PetscReal fvp_polyline_slope(const FvpPolyline *table, PetscReal argument);

/* Holds all the values that the arguments give. */
FvpRange fvp_polyline_range(const FvpPolyline *table, FvpRange arguments);
