#include "solver/bodies/sets.h"

#include "linear/reals.h"

static PetscInt set_of_level(const FvpSets *sets, PetscInt i) {
  return sets->of_unknown[i * sets->unknowns.stride];
}

/* `weights` [n_levels] may be NULL. */
static PetscErrorCode sum_levels(const FvpSets *sets, const PetscReal *weights,
                                 const PetscReal *values, PetscInt stride) {
  PetscCall(PetscArrayzero(sets->sums, sets->n_sets));
  for (PetscInt i = 0; i < sets->unknowns.n_levels; i++)
    if (set_of_level(sets, i) >= 0)
      sets->sums[set_of_level(sets, i)] += (weights ? weights[i] : 1) * values[i * stride];
  return fvp_reals_sum(sets->comm, sets->n_sets, sets->sums);
}

PetscErrorCode fvp_sets_create(const FvpOperator *discrete, const FvpComponents *components,
                               FvpSets *sets) {
  const FvpMesh *mesh = fvp_operator_problem(discrete)->mesh;
  const FvpUnknowns unknowns = fvp_operator_unknowns(discrete);

  *sets = (FvpSets){.comm = mesh->comm, .unknowns = unknowns, .n_sets = components->n_components};
  if (!sets->n_sets) return 0;
  FVP_ALLOC(unknowns.n_unknowns, &sets->of_unknown);
  FVP_ALLOC(unknowns.n_levels, &sets->shares);
  FVP_ALLOC(sets->n_sets, &sets->sums);
  for (PetscInt i = 0; i < unknowns.n_unknowns; i++)
    sets->of_unknown[i] = components->of_cell[fvp_operator_seat(discrete, i)];
  for (PetscInt i = 0; i < unknowns.n_levels; i++)
    sets->shares[i] = mesh->volumes[fvp_operator_seat(discrete, i * unknowns.stride)];
  PetscCall(sum_levels(sets, NULL, sets->shares, 1));
  for (PetscInt i = 0; i < unknowns.n_levels; i++)
    if (set_of_level(sets, i) >= 0) sets->shares[i] /= sets->sums[set_of_level(sets, i)];
  return 0;
}

void fvp_sets_clear(FvpSets *sets) {
  free(sets->of_unknown);
  free(sets->shares);
  free(sets->sums);
  *sets = (FvpSets){0};
}

PetscErrorCode fvp_sets_sum(const FvpSets *sets, const PetscReal *rows) {
  return sum_levels(sets, NULL, rows, sets->unknowns.stride);
}

/* Rows are summed plainly and handed back by shares; a step is averaged by shares and handed back
 * plainly. That part is either all that is kept, or what is taken away. */
static PetscErrorCode project(const FvpSets *sets, PetscBool of_rows, PetscBool keep,
                              PetscReal *values) {
  const PetscInt stride = sets->unknowns.stride;

  if (!sets->n_sets) return 0;
  PetscCall(sum_levels(sets, of_rows ? NULL : sets->shares, values, stride));
  for (PetscInt i = 0; keep && i < sets->unknowns.n_unknowns; i++)
    if (sets->of_unknown[i] >= 0) values[i] = 0;
  for (PetscInt i = 0; i < sets->unknowns.n_levels; i++) {
    if (set_of_level(sets, i) < 0) continue;
    const PetscReal part = sets->sums[set_of_level(sets, i)] * (of_rows ? sets->shares[i] : 1);
    values[i * stride] += keep ? part : -part;
  }
  return 0;
}

PetscErrorCode fvp_sets_balance(const FvpSets *sets, PetscReal *rows) {
  return project(sets, PETSC_TRUE, PETSC_FALSE, rows);
}

PetscErrorCode fvp_sets_centre(const FvpSets *sets, PetscReal *step) {
  return project(sets, PETSC_FALSE, PETSC_FALSE, step);
}

PetscErrorCode fvp_sets_pool(const FvpSets *sets, PetscReal *rows) {
  return project(sets, PETSC_TRUE, PETSC_TRUE, rows);
}

PetscErrorCode fvp_sets_flatten(const FvpSets *sets, PetscReal *step) {
  return project(sets, PETSC_FALSE, PETSC_TRUE, step);
}
