/* What `fvpoisson sweep` says of its runs, and its files. */
#pragma once

#include "run/axes.h"
#include "run/study/files.h"

/* Adds the swept names to the session's JSON, fills its summary, and writes the files. `runs` is
 * [axes->n_combinations]. Collective. */
PetscErrorCode fvp_sweep_report(FvpSession *session, const FvpAxes *axes, const FvpResults *runs,
                                const FvpRunFiles *files);
