/* The rigid motions that may take the first side of a periodic pair on to the second. */
#pragma once

#include "mesh/joints/draft.h"

/* x goes to  to + R (x - from). */
typedef struct {
  FvpVector from, to;
  FvpVector columns[3]; /* of R */
} FvpMotion;

enum { FVP_MOST_MOTIONS = 4 };

/* Lists the motions that the moments of the two sides suggest, the likeliest first, and returns
 * their number. Whether one fits is for the caller to try. */
int fvp_motion_propose(const FvpSheet *sheet, const FvpTiles *tiles, FvpMotion *motions);

FvpMotion fvp_motion_invert(const FvpMotion *motion);

static inline FvpVector fvp_motion_turn(const FvpMotion *motion, FvpVector a) {
  const FvpVector *r = motion->columns;
  return fvp_step(fvp_step(fvp_scale(a.x, r[0]), a.y, r[1]), a.z, r[2]);
}

static inline FvpVector fvp_motion_move(const FvpMotion *motion, FvpVector x) {
  return fvp_add(motion->to, fvp_motion_turn(motion, fvp_subtract(x, motion->from)));
}
