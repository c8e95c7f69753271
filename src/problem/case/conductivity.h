/* A case's conductivity as a tensor field. Points and tensors here are in space. */
#pragma once

#include "problem/formula/function.h"

typedef struct {
  PetscInt size;           /* 0 if not given, 1 for a scalar, 2 or 3 for a tensor */
  FvpFunction *entries[9]; /* [size][size] */
} FvpConductivity;

void fvp_conductivity_clear(FvpConductivity *conductivity);

/* FVP_ON_X and so on. */
unsigned fvp_conductivity_depends(const FvpConductivity *conductivity);
PetscBool fvp_conductivity_may_jump(const FvpConductivity *conductivity);

/* Whether two conductivities have the same formula. */
PetscBool fvp_conductivity_same(const FvpConductivity *a, const FvpConductivity *b);

/* Unchecked. A 2 by 2 tensor gets the mean of its diagonal for zz. */
FvpTensor fvp_conductivity_value(const FvpConductivity *conductivity, const FvpPoint *point);

/* Refuses a value that is not finite, symmetric and positive definite. */
PetscErrorCode fvp_conductivity_check(const FvpConductivity *conductivity, const FvpPoint *point);

/* `to` itself if k is continuous from `from` up to and at `to`; else the point of that segment just
 * short of its first jump. Only x varies. Returns whether there is a jump. */
PetscBool fvp_conductivity_reach(const FvpConductivity *conductivity, const FvpPoint *from,
                                 FvpVector *to);
