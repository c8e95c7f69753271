/* What the commands put into -json. Each function adds keys to `object`, on every rank. */
#pragma once

#include "io/output.h"
#include "run/session.h"

/* mesh, dim, cells, volume, ranks and ghosts. Collective. */
PetscErrorCode fvp_report_mesh(const FvpMesh *mesh, FvpJson *object);

/* time.total and time.<phase> since the session's last lap, memory, warnings and notices.
 * Collective. */
PetscErrorCode fvp_report_session(FvpSession *session, FvpJson *object);

/* error.mean, error.max, error.volume_mean and error.l2. */
PetscErrorCode fvp_report_norms(const FvpNorms *norms, FvpJson *object);

/* case, grad, ls_weights, flux and outer. */
PetscErrorCode fvp_report_settings(const FvpSession *session, const FvpSettings *settings,
                                   FvpJson *object);

/* The whole object of one solve, the keys above included. Without convergence it holds `failure`
 * and no results. Collective. */
PetscErrorCode fvp_report_solve(FvpSession *session, const FvpRun *run, FvpJson *object);
