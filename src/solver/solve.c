#include "solver/solve.h"

#include "base/event.h"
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

PetscErrorCode fvp_solve_linear(FvpSystem *system, const FvpTerms *terms, FvpSolveTask task,
                                FvpAnswer *answer) {
  const PetscBool cold = !answer->state.high;

  PetscCall(load(system, terms, answer));
  PetscCall(fvp_mismatch_remove(system, terms, task.notes, answer));
  if (cold) FVP_ALLOC(system->unknowns.n_unknowns, &answer->state.high);
  PetscCall(fvp_bodies_start(&system->bodies, terms, answer->load, !cold, answer->state));
  PetscCall(fvp_outer_solve(system, (FvpOuterTask){task.tol, cold, task.notes}, answer));
  return answer->convergence.converged ? centre(system, terms, answer) : 0;
}
