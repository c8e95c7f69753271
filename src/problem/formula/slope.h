/* A program's derivative in phi, by the chain rule from step to step. */
#pragma once

#include "problem/formula/program.h"

/* At the point of the last run. At a corner it is that of one side. */
PetscReal fvp_slope_of_run(FvpProgram *program);
