/* Ending cleanly when the run is interrupted. */
#pragma once

#include "run/session.h"

/* From now on a file that outgrows the size limit is an error of the write, not a signal. MPI may
 * make such a file as it starts. */
void fvp_signals_allow_large_files(void);

/* From now on an interrupted run removes its temporary files before it dies, and says where
 * the frames of the session are. */
void fvp_signals_install(const FvpSession *session);

/* From now on an interruption goes unreported: it is how a launcher ends a job that has failed. */
void fvp_signals_silence(void);
