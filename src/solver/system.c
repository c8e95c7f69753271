#include "solver/system.h"

#include "base/event.h"
#include "solver/bodies/islands.h"

static PetscErrorCode add_stage(FvpSystem *system, const FvpIslandSearch *search) {
  FVP_RESIZE(system->n_stages + 1, &system->stages);
  FvpStage *stage = system->stages + system->n_stages++;
  *stage = (FvpStage){0};
  if (!search->anchored) return 0;
  FVP_ALLOC(system->unknowns.n_levels, &stage->anchored);
  FVP_ALLOC(system->mesh->n_cells, &stage->scales);
  PetscCall(PetscArraycpy(stage->anchored, search->anchored, system->unknowns.n_levels));
  PetscCall(PetscArraycpy(stage->scales, search->scales, system->mesh->n_cells));
  return fvp_sets_create(system->discrete, &search->islands, &stage->islands);
}

static PetscErrorCode plan_stages(FvpSystem *system) {
  FVP_OWNED(fvp_islands_clear) FvpIslandSearch search = {0};

  PetscCall(fvp_islands_begin(&system->bodies, &search));
  for (;;) {
    PetscCall(fvp_islands_find(&search));
    PetscCall(add_stage(system, &search));
    if (!search.islands.n_components) return 0;
    PetscCall(fvp_islands_anchor(&search));
  }
}

static PetscErrorCode precondition(FvpSystem *system, PetscBool factorised) {
  FVP_EVENT("FvpPrecondition");
  const double started = MPI_Wtime();

  for (FvpStage *stage = system->stages; stage < system->stages + system->n_stages; stage++) {
    const FvpPreconditionerRequest request = {
        stage->scales, stage->anchored, stage->anchored ? NULL : system->bodies.floating.of_cell,
        factorised};
    fvp_preconditioner_destroy(&stage->preconditioner);
    PetscCall(fvp_preconditioner_create(system->discrete, request, &stage->preconditioner));
  }
  system->costs.preconditioner += MPI_Wtime() - started;
  return 0;
}

static PetscErrorCode discretise(const FvpTerms *terms, FvpNotes *notes, FvpSystem *system) {
  FVP_EVENT("FvpOperator");
  const double started = MPI_Wtime();

  PetscCall(fvp_operator_create(terms, &system->settings, notes, &system->discrete));
  system->unknowns = fvp_operator_unknowns(system->discrete);
  system->costs.stencils = MPI_Wtime() - started;
  return 0;
}

static PetscErrorCode prepare_solves(FvpSystem *system) {
  PetscCall(fvp_bodies_find(system->discrete, &system->bodies));
  PetscCall(plan_stages(system));
  return precondition(system, system->factorised);
}

static void forget_solves(FvpSystem *system) {
  for (PetscInt i = 0; i < system->n_stages; i++) {
    fvp_preconditioner_destroy(&system->stages[i].preconditioner);
    fvp_sets_clear(&system->stages[i].islands);
    free(system->stages[i].scales);
    free(system->stages[i].anchored);
  }
  system->n_stages = 0;
  system->uniform_fall = 0;
  fvp_memory_release(&system->stages);
  fvp_bodies_clear(&system->bodies);
}

PetscErrorCode fvp_system_create(const FvpTerms *terms, const FvpSettings *settings,
                                 FvpNotes *notes, FvpSystem **system) {
  FVP_OWNED(fvp_system_destroy) FvpSystem *made = NULL;

  FVP_CALLOC(1, &made);
  made->mesh = terms->problem->mesh;
  made->settings = *settings;
  PetscCall(discretise(terms, notes, made));
  PetscCall(prepare_solves(made));
  *system = FVP_TAKE(&made);
  return 0;
}

void fvp_system_destroy(FvpSystem **system) {
  FvpSystem *old = FVP_TAKE(system);

  if (!old) return;
  forget_solves(old);
  fvp_operator_destroy(&old->discrete);
  free(old);
}

PetscErrorCode fvp_system_change_sinks(FvpSystem *system, const FvpTerms *terms, PetscBool *done) {
  PetscCall(fvp_operator_change_sinks(system->discrete, terms, done));
  if (!*done) return 0;
  forget_solves(system);
  return prepare_solves(system);
}

PetscErrorCode fvp_system_may_factorise(const FvpSystem *system, PetscBool *may) {
  PetscBool users_own;

  PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_type", &users_own));
  *may = !users_own && system->settings.linear == FVP_LINEAR_AUTO &&
         system->settings.outer == FVP_OUTER_KRYLOV &&
         system->stages[0].preconditioner->can_factorise;
  return 0;
}

PetscErrorCode fvp_system_factorise(FvpSystem *system) {
  system->factorised = PETSC_TRUE;
  return precondition(system, PETSC_TRUE);
}

PetscErrorCode fvp_system_restrict(const FvpSystem *system, const FvpStage *stage,
                                   PetscReal *rows) {
  PetscCall(fvp_sets_balance(&system->bodies.levels, rows));
  return fvp_sets_pool(&stage->islands, rows);
}

PetscErrorCode fvp_system_step(FvpSystem *system, const FvpStage *stage, PetscReal fall,
                               const PetscReal *rows, PetscReal *step) {
  FVP_EVENT("FvpInnerSolve");
  const double started = MPI_Wtime();
  const PetscInt n_before = stage->preconditioner->n_iterations;

  PetscCall(fvp_preconditioner_apply(stage->preconditioner, fall, rows, step));
  if (!stage->anchored) PetscCall(fvp_sets_centre(&system->bodies.levels, step));
  PetscCall(fvp_sets_flatten(&stage->islands, step));
  system->costs.n_inner += stage->preconditioner->n_iterations - n_before;
  system->costs.steps += MPI_Wtime() - started;
  return 0;
}

/* An anchor doubled its level's diagonal, so it is half of what the weight tells. */
PetscErrorCode fvp_system_multiply(FvpSystem *system, const FvpStage *stage, const PetscReal *step,
                                   PetscReal *fall) {
  FVP_EVENT("FvpProduct");
  const double started = MPI_Wtime();
  const PetscReal *weights = stage->preconditioner->weights;

  PetscCall(fvp_operator_multiply(system->discrete, step, fall));
  for (PetscInt i = 0; stage->anchored && i < system->unknowns.n_levels; i++) {
    const PetscInt at = i * system->unknowns.stride;
    if (stage->anchored[i]) fall[at] += 0.5 * step[at] / weights[at] / weights[at];
  }
  PetscCall(fvp_sets_pool(&stage->islands, fall));
  system->costs.n_products++;
  system->costs.products += MPI_Wtime() - started;
  return 0;
}
