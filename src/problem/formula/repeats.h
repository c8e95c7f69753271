/* Evaluating a repeated call once. muparser has no such optimisation, and the source of a
 * manufactured solution is mostly repeated calls. */
#pragma once

#include "problem/formula/expression.h"

enum { FVP_MOST_REPEATS = 16 };

/* Rewrites a valid, respelt expression so that its repeated calls become the variables A, B, C...:
 * `sin(x)+sin(x)^2` becomes `A=sin(x),A+A^2`. The result is never longer. Returns the number of
 * variables. */
int fvp_repeats_share(char text[FVP_LONGEST_EXPRESSION + 1]);
