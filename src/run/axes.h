/* The values that -set gives to parameters, and their combinations. Not collective. */
#pragma once

#include "problem/case/case.h"
#include "run/options.h"

enum { FVP_MOST_COMBINATIONS = 10000 };

typedef struct {
  char *name;
  FvpTexts values;
} FvpAxis;

/* All zeros is empty. */
typedef struct {
  PetscInt n_axes;
  FvpAxis *axes; /* [n_axes]; the last varies fastest */
  PetscInt n_combinations;
} FvpAxes;

/* Each of `sets` is NAME=VALUE,VALUE... Of two with one name, the last counts. */
PetscErrorCode fvp_axes_read(const FvpTexts *sets, FvpAxes *axes);
void fvp_axes_clear(FvpAxes *axes);

/* The text of an axis in a combination, which counts from 0. */
const char *fvp_axes_value(const FvpAxes *axes, PetscInt combination, PetscInt axis);

PetscErrorCode fvp_axes_apply(const FvpAxes *axes, PetscInt combination, FvpCase *spec);
