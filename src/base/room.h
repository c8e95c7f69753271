/* How much memory there is. */
#pragma once

#include "base/error.h"

/* The bytes that all ranks together may use: each machine's memory, or less under a control group
 * or a limit on the address space. Collective. */
PetscErrorCode fvp_room_bytes(MPI_Comm comm, double *bytes);
