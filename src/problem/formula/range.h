/* Bounds of a program over a box, by interval arithmetic, and the corners that they reveal. */
#pragma once

#include "problem/formula/program.h"

/* Holds every value in the box, and closes on it as the box shrinks. It is the whole line where
 * the program may be undefined. */
FvpRange fvp_range_over(FvpProgram *program, const FvpPointBox *box);

/* The first corner or jump as t or phi rises from its value at `from` to `end`, or `end`. It is the
 * last number of the old piece. `along` is FVP_ON_T or FVP_ON_PHI. Corners in t count only if they
 * are the same at all points. */
PetscReal fvp_range_next_corner(FvpProgram *program, FvpPoint from, unsigned along, PetscReal end);
