/* The options that pass through to PETSc. PETSc accepts any name in silence, so they are told from
 * misspellings of ours by how they begin. */
#pragma once

#include "run/session.h"

/* `name` has no dash. */
PetscBool fvp_petsc_owns_option(const char *name);

/* Warns of each solver option that nothing has read. Not collective. */
PetscErrorCode fvp_petsc_warn_unused(FvpSession *session);

/* The options as one line of text, which the caller frees. */
PetscErrorCode fvp_petsc_list_options(PetscOptions options, char **given);

/* Copies the message of the error `code` into `message`, and returns the code. An error that
 * PETSc's options caused becomes bad input, with a message that quotes them. `given` is their list,
 * or NULL if PETSc did not start. */
PetscErrorCode fvp_petsc_explain(const char *given, PetscErrorCode code,
                                 char message[FVP_MESSAGE_SIZE]);
