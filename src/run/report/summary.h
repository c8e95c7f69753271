/* The tables that `solve` and `mesh` print for people. */
#pragma once

#include "io/output.h"
#include "run/session.h"

/* The mesh's name, size and dimension, and the number of ranks if there are several. */
PetscErrorCode fvp_summary_mesh(FvpTable *table, const FvpMesh *mesh);

/* The settings and results of a solve that has converged. */
PetscErrorCode fvp_summary_solve(FvpTable *table, const FvpRun *run);

/* The file that was written, which may be NULL, and the time taken. */
PetscErrorCode fvp_summary_close(FvpTable *table, const FvpSession *session, const char *path);
