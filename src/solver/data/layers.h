/* Layers in the conductivity's formula that are too thin for any sample to fall in. */
#pragma once

#include "problem/problem.h"

/* Warns of the first that it finds. Collective. */
PetscErrorCode fvp_layers_warn(const FvpProblem *problem, FvpNotes *notes);
