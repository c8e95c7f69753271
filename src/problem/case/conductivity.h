/* A case's conductivity as a tensor field. Points and tensors here are in space. */
#pragma once

#include "problem/case/case.h"

void fvp_conductivity_clear(FvpConductivity *conductivity);

PetscBool fvp_conductivity_is_constant(const FvpConductivity *conductivity);
PetscBool fvp_conductivity_may_jump(const FvpConductivity *conductivity);

/* Whether two conductivities have the same formula. */
PetscBool fvp_conductivity_same(const FvpConductivity *a, const FvpConductivity *b);

/* Unchecked. A 2 by 2 tensor gets the mean of its diagonal for zz. */
FvpTensor fvp_conductivity_value(const FvpConductivity *conductivity, FvpVector x);

/* Refuses a value at x that is not finite, symmetric and positive definite. */
PetscErrorCode fvp_conductivity_check(const FvpConductivity *conductivity, FvpVector x);

/* `to` itself if k is continuous from `from` up to and at `to`; else the point of that segment just
 * short of its first jump. Returns whether there is a jump. */
PetscBool fvp_conductivity_reach(const FvpConductivity *conductivity, FvpVector from,
                                 FvpVector *to);
