/* Where a function is evaluated, and what it may depend on. */
#pragma once

#include "base/vector.h"

typedef struct {
  FvpVector x; /* in space */
  PetscReal t, phi;
  PetscInt row; /* of the fields: the cell's position in the mesh as it was loaded */
} FvpPoint;

/* The bits of a set of dependences. */
enum {
  FVP_ON_X = 1,
  FVP_ON_T = 2,
  FVP_ON_PHI = 4,
  FVP_ON_FIELDS = 8,
  FVP_ON_PARAMETERS = 16, /* or on a table */
  FVP_ON_POINT = FVP_ON_X | FVP_ON_T | FVP_ON_PHI | FVP_ON_FIELDS,
};

typedef struct {
  PetscReal lower, upper;
} FvpRange;

/* All points between two that have the same row. */
typedef struct {
  FvpPoint lower, upper;
} FvpPointBox;
