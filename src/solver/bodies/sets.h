/* Sets of an operator's levels, such as those of each floating body or each island, and the
 * projections that go with them. All calls are collective. */
#pragma once

#include "operator/operator.h"
#include "solver/bodies/components.h"

/* All zeros is none, for which every projection does nothing. */
typedef struct {
  MPI_Comm comm;
  FvpUnknowns unknowns;
  PetscInt n_sets;
  PetscInt *of_unknown; /* [n_unknowns] the set of its seat, or -1 */
  PetscReal *shares;    /* [n_levels] by the volume of its seat; they sum to 1 in each set */
  PetscReal *sums;      /* [n_sets] scratch */
} FvpSets;

PetscErrorCode fvp_sets_create(const FvpOperator *discrete, const FvpComponents *components,
                               FvpSets *sets);
void fvp_sets_clear(FvpSets *sets);

/* Leaves the sum of each set's rows in `sums`. */
PetscErrorCode fvp_sets_sum(const FvpSets *sets, const PetscReal *rows);

/* For floating bodies: makes each set's rows sum to zero, and a step's mean zero. */
PetscErrorCode fvp_sets_balance(const FvpSets *sets, PetscReal *rows);
PetscErrorCode fvp_sets_centre(const FvpSets *sets, PetscReal *step);

/* For islands: keeps nothing of each set's rows but their sum, and of a step but its mean. */
PetscErrorCode fvp_sets_pool(const FvpSets *sets, PetscReal *rows);
PetscErrorCode fvp_sets_flatten(const FvpSets *sets, PetscReal *step);
