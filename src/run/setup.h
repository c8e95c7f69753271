/* The steps that the commands share, from options to a solution. An option overrides the case file.
 * Each step times its phase and prints its notes. All are collective. */
#pragma once

#include "io/load.h"
#include "run/session.h"

/* Gives the session its case, and refuses the absence of one. The second also applies -set. */
PetscErrorCode fvp_setup_open_case(FvpSession *session);
PetscErrorCode fvp_setup_load_case(FvpSession *session);

/* The settings of the case and the options, with the session's journal. `grad` and `flux`
 * stand for the options of those names, or one item of their lists, and may be NULL. */
PetscErrorCode fvp_setup_settings(FvpSession *session, const FvpCase *spec, const char *grad,
                                  const char *flux, FvpSettings *settings);

/* Replaces `*aims` by those of the case and the options. */
PetscErrorCode fvp_setup_aims(FvpSession *session, const FvpCase *spec, FvpAims *aims);

/* Which mesh to load. `mesh` stands for -mesh, or one item of its list, and may be NULL; so may
 * `spec`. The request borrows its name. */
PetscErrorCode fvp_setup_request(FvpSession *session, const FvpCase *spec, const char *mesh,
                                 FvpMeshRequest *request);

/* The file to write, which the caller frees: -o, or else `<case>.h5` if `spec` is not NULL. It is
 * NULL for `-o none`. Checks that it can be written and is neither the case nor one of `meshes`. */
PetscErrorCode fvp_setup_output(FvpSession *session, const FvpCase *spec, PetscInt n_meshes,
                                const char *const *meshes, char **path);

PetscErrorCode fvp_setup_cells(FvpSession *session, const FvpMeshRequest *request,
                               FvpCells **cells);

/* fvp_mesh_create(), and its notes. */
PetscErrorCode fvp_setup_mesh(FvpSession *session, FvpCells **cells, PetscInt halo_depth,
                              FvpMesh **mesh);

/* Solves on the session's mesh, with the session's model if it has one, and adds bands if the aims
 * ask for them. The solution replaces the session's, and may not have converged. */
PetscErrorCode fvp_setup_solve(FvpSession *session);

/* Begins the output. An HDF5 file at `path` that holds another `kind` of result is moved aside. */
PetscErrorCode fvp_setup_make_way(FvpJournal *journal, MPI_Comm comm, const char *path,
                                  const char *kind);

/* Writes a solve to X.h5 or X.vtu. */
PetscErrorCode fvp_setup_write(FvpJournal *journal, const FvpRun *solve, const char *path);
