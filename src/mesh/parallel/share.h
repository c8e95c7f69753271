/* Short lists that every rank needs whole. */
#pragma once

#include "base/exchange.h"

/* Gives every rank the records of all, each of `size` bytes. Collective. */
PetscErrorCode fvp_share_with_all(MPI_Comm comm, PetscInt n_records, size_t size,
                                  const void *records, FvpInbox *inbox);
