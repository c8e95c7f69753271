/* Starting and stopping MPI and PETSc, and ending all ranks with one message and one status. */
#pragma once

#include "run/session.h"

/* Starts MPI, or says why not and returns false. `ending` gets a communicator that carries nothing
 * but fvp_runtime_stop(). */
PetscBool fvp_runtime_start_mpi(FvpSession *session, MPI_Comm *ending);

/* Starts PETSc with its share of the options. Collective. */
PetscErrorCode fvp_runtime_start_petsc(FvpSession *session);

/* Prints the first failure among the ranks, stops PETSc and MPI, and returns the exit status,
 * unless it has ended the job with it. A rank that fails alone while the others wait for it ends
 * the job after a few seconds. Collective. */
int fvp_runtime_stop(MPI_Comm *ending, PetscErrorCode code, const char *message);
