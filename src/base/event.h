/* Our steps as events in PETSc's -log_view. `FVP_EVENT("FvpStencils");` counts the rest of its
 * scope, however that ends. Without logging it costs one call. Names of at most 16 letters fit
 * PETSc's table. */
#pragma once

#include "base/memory.h"

/* All zeros is no event. */
typedef struct {
  PetscBool running;
  PetscLogEvent number;
} FvpEvent;

#define FVP_EVENT(name)                                                                            \
  FVP_OWNED(fvp_event_end) FvpEvent scope_event __attribute__((unused)) = fvp_event_begin(name)

/* A failure to log is no reason to stop a solve, so neither call fails. */
FvpEvent fvp_event_begin(const char *name);
void fvp_event_end(FvpEvent *event);
