/* The options that pass through to PETSc. PETSc accepts any name in silence, so they are told from
 * misspellings of ours by how they begin. */
#pragma once

#include "cli/session.h"

/* `name` has no dash. */
PetscBool fvp_petsc_owns_option(const char *name);

/* Warns of each solver option that nothing has read. Not collective. */
PetscErrorCode fvp_petsc_warn_unused(FvpSession *session);

/* Copies the message of the error `code` into `message`, and returns the code. An error that
 * PETSc's options caused becomes bad input, with a message that quotes them. */
PetscErrorCode fvp_petsc_explain(const FvpSession *session, PetscErrorCode code,
                                 char message[FVP_MESSAGE_SIZE]);
