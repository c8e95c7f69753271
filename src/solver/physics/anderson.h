/* Anderson's acceleration of a fixed point: the next guess is the combination of the last few whose
 * changes cancel best. See Walker and Ni, SIAM J. Numer. Anal. 49 (2011). */
#pragma once

#include "solver/physics/profile.h"

enum { FVP_ANDERSON_DEPTH = 7 };

/* All zeros is empty. */
typedef struct {
  int n_kept;
  PetscReal *guesses[FVP_ANDERSON_DEPTH], *changes[FVP_ANDERSON_DEPTH]; /* the newest first */
} FvpAnderson;

/* Replaces `guess`, whose solution is `image`, with the next one. It takes the share `damping` of
 * the changes. Collective. */
PetscErrorCode fvp_anderson_mix(FvpAnderson *mixing, PetscReal damping, const FvpProfile *image,
                                FvpProfile *guess);
void fvp_anderson_forget(FvpAnderson *mixing);
void fvp_anderson_clear(FvpAnderson *mixing);
