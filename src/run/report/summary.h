/* The tables that the commands make for people. */
#pragma once

#include "run/session.h"

/* The mesh's name, size and dimension, and the number of ranks if there are several. */
PetscErrorCode fvp_summary_mesh(FvpTable *table, const FvpMesh *mesh, PetscReal volume);

/* The session's case, its mesh if it has one, and its schemes. */
PetscErrorCode fvp_summary_open(FvpTable *table, const FvpSession *session);

/* Whether the accuracy was met, if one was asked for. */
PetscErrorCode fvp_summary_accuracy(FvpTable *table, const FvpResults *results);

/* All of the session's last solve, which has converged. */
PetscErrorCode fvp_summary_solve(FvpTable *table, const FvpSession *session);

/* The file that was written, which may be NULL, and the time taken. */
PetscErrorCode fvp_summary_close(FvpTable *table, const FvpSession *session, const char *path);
