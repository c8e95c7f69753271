/* How the process was launched, and what can be left out of its start. */
#pragma once

#include "base/error.h"

/* This process's rank as its launcher tells it, before MPI has started; -1 without a launcher. */
int fvp_launch_rank(void);

/* Starts MPI, and says whether that worked. It keeps Open MPI from looking for networks and devices
 * that this run cannot use, but changes nothing that the user or a launcher has set. Without a
 * launcher, child processes inherit nothing of this, and so can start MPI jobs of their own. */
PetscBool fvp_launch_start_mpi(void);

/* Ends every rank with this status, and without Open MPI's banner. */
_Noreturn void fvp_launch_abort(int status);
