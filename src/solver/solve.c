#include "solver/solve.h"

#include "base/event.h"
#include "linear/reals.h"
#include "operator/phi.h"
#include "solver/data/mismatch.h"
#include "solver/loop/outer.h"

static PetscErrorCode load(const FvpSystem *system, const FvpTerms *terms, FvpAnswer *answer) {
  FVP_EVENT("FvpLoad");
  const FvpMesh *mesh = system->mesh;

  fvp_answer_release(answer);
  FVP_ALLOC(system->unknowns.n_unknowns, &answer->flows.rows);
  FVP_ALLOC(mesh->n_owned_boundary, &answer->flows.walls);
  if (fvp_operator_sinks(system->discrete)) FVP_ALLOC(mesh->n_owned, &answer->flows.supplies);
  return fvp_operator_load(system->discrete, terms, NULL, &answer->load);
}

static PetscErrorCode find_fixed(const FvpSystem *system, const FvpTerms *terms, FvpRange *range) {
  *range = (FvpRange){INFINITY, -INFINITY};
  for (PetscInt b = 0; b < system->mesh->n_owned_boundary; b++) {
    FvpCondition condition;
    if (!isinf(terms->problem->conditions[b].h)) continue;
    PetscCall(terms->condition(terms, b, system->mesh->boundary[b].face.centroid, &condition));
    *range = (FvpRange){fmin(range->lower, condition.value), fmax(range->upper, condition.value)};
  }
  return 0;
}

/* Gives phi a mean of zero on each floating body. */
static PetscErrorCode centre(const FvpSystem *system, const FvpTerms *terms, FvpAnswer *answer) {
  FVP_OWNED(fvp_phi_destroy) FvpPhi *field = NULL;
  FVP_SCOPED PetscReal *shifts = NULL;
  const FvpSets *levels = &system->bodies.levels;
  const FvpUnknowns unknowns = system->unknowns;

  if (!levels->n_sets) return 0;
  PetscCall(fvp_phi_create(terms, answer->load, answer->state, &field));
  PetscCall(fvp_bodies_average(&system->bodies, field->means ? field->means : field->phi));
  FVP_CALLOC(unknowns.n_unknowns, &shifts);
  for (PetscInt i = 0; i < unknowns.n_levels * unknowns.stride; i += unknowns.stride)
    if (levels->of_unknown[i] >= 0) shifts[i] = levels->sums[levels->of_unknown[i]];
  fvp_state_add(answer->state, unknowns.n_unknowns, -1, shifts);
  return 0;
}

static PetscErrorCode sum_levels(const FvpSystem *system, const PetscReal *rows, PetscReal *sum) {
  const FvpUnknowns unknowns = system->unknowns;
  long double total = 0;

  for (PetscInt i = 0; i < unknowns.n_levels * unknowns.stride; i += unknowns.stride)
    total += rows[i];
  *sum = (PetscReal)total;
  return fvp_reals_sum(system->mesh->comm, 1, sum);
}

static PetscErrorCode close_balance(FvpSystem *system, FvpAnswer *answer) {
  FVP_SCOPED PetscReal *ones = NULL;
  const FvpUnknowns unknowns = system->unknowns;
  PetscReal net;

  FVP_CALLOC(unknowns.n_unknowns, &ones);
  for (PetscInt i = 0; i < unknowns.n_levels; i++) ones[i * unknowns.stride] = 1;
  PetscCall(sum_levels(system, answer->flows.rows, &net));
  if (system->uniform_fall == 0) {
    PetscCall(fvp_operator_multiply(system->discrete, ones, answer->flows.rows));
    PetscCall(sum_levels(system, answer->flows.rows, &system->uniform_fall));
  }
  if (system->uniform_fall > 0)
    fvp_state_add(answer->state, unknowns.n_unknowns, net / system->uniform_fall, ones);
  return fvp_operator_residual(system->discrete, answer->load, answer->state, answer->flows);
}

PetscErrorCode fvp_solve_linear(FvpSystem *system, const FvpTerms *terms, FvpSolveTask task,
                                FvpAnswer *answer) {
  const PetscBool cold = !answer->state.high;

  PetscCall(load(system, terms, answer));
  answer->least_flow = task.least_flow;
  answer->least_span = task.least_span;
  PetscCall(fvp_mismatch_remove(system, terms, task.notes, answer));
  FVP_TOGETHER(system->mesh->comm, find_fixed(system, terms, &answer->fixed));
  if (cold) FVP_ALLOC(system->unknowns.n_unknowns, &answer->state.high);
  PetscCall(fvp_bodies_start(&system->bodies, terms, answer->load, !cold, answer->state));
  if (task.improve) PetscCall(task.improve(task.context, system, answer));
  PetscCall(fvp_outer_solve(system, (FvpOuterTask){task.tol, cold, task.notes}, answer));
  if (!answer->convergence.converged) return 0;
  if (task.closed) PetscCall(close_balance(system, answer));
  return centre(system, terms, answer);
}
