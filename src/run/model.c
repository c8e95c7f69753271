#include "run/model.h"

#include "run/solve/solve.h"

PetscErrorCode fvp_model_create(const FvpMesh *mesh, const FvpCase *spec,
                                const FvpSettings *settings, FvpModel **model) {
  FVP_ALLOC(1, model);
  **model =
      (FvpModel){.mesh = mesh, .spec = spec, .settings = *settings, .pending = FVP_CHANGED_PROBLEM};
  return 0;
}

static void forget_solves(FvpModel *model) {
  const FvpPhysics fresh = {.problem = model->problem,
                            .settings = &model->settings,
                            .guess = model->physics.guess,
                            .guess_context = model->physics.guess_context};

  fvp_frames_destroy(&model->frames);
  if (model->problem) model->problem->moment = (FvpMoment){0};
  fvp_physics_clear(&model->physics);
  model->physics = fresh;
}

static void unbind(FvpModel *model) {
  forget_solves(model);
  fvp_probes_clear(&model->probes);
  fvp_problem_destroy(&model->problem);
}

void fvp_model_destroy(FvpModel **model) {
  FvpModel *old = FVP_TAKE(model);

  if (old) unbind(old);
  free(old);
}

void fvp_model_change(FvpModel *model, FvpChange change) {
  model->pending = PetscMax(model->pending, change);
}

void fvp_model_set_settings(FvpModel *model, const FvpSettings *settings) {
  model->settings = *settings;
  fvp_model_change(model, FVP_CHANGED_SETTINGS);
}

void fvp_model_guess(FvpModel *model, FvpPhiFunction *guess, void *context) {
  model->physics.guess = guess;
  model->physics.guess_context = context;
}

static PetscErrorCode bind_afresh(FvpModel *model) {
  unbind(model);
  PetscCall(fvp_problem_create(model->mesh, model->spec, &model->problem));
  model->physics.problem = model->problem;
  PetscCall(fvp_journal_tell(model->settings.journal, &model->problem->notes));
  return fvp_probes_locate(model->problem, &model->probes);
}

/* Evaluates the conditions again, and finds out whether a callback now gives another h. */
static PetscErrorCode refresh(FvpProblem *problem, int *h_changed) {
  FVP_SCOPED PetscReal *h = NULL;
  const FvpMesh *mesh = problem->mesh;

  FVP_ALLOC(mesh->n_boundary, &h);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) h[b] = problem->conditions[b].h;
  PetscCall(fvp_problem_refresh(problem));
  for (PetscInt b = 0; b < mesh->n_boundary; b++) *h_changed |= h[b] != problem->conditions[b].h;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, h_changed, 1, MPI_INT, MPI_LOR, mesh->comm));
  return 0;
}

PetscErrorCode fvp_model_bind(FvpModel *model) {
  int change = (int)model->pending;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &change, 1, MPI_INT, MPI_MAX, model->mesh->comm));
  if (change == FVP_CHANGED_NOTHING) return 0;
  fvp_journal_enter(model->settings.journal, FVP_PHASE_PROBLEM);
  /* A failure may leave the problem half evaluated. */
  model->pending = FVP_CHANGED_PROBLEM;
  /* What a nonlinear or transient solve leaves serves no other. */
  const PetscBool spent = change != FVP_CHANGED_PROBLEM && model->physics.profile.numbers;
  if (spent) forget_solves(model);
  int stale = change == FVP_CHANGED_SETTINGS;
  PetscCall(change == FVP_CHANGED_PROBLEM ? bind_afresh(model) : refresh(model->problem, &stale));
  const PetscBool curved = model->settings.flux->hybrid;
  if (model->problem->curved_sizes != curved)
    PetscCall(fvp_problem_spread_powers(model->problem, curved));
  if (stale) forget_solves(model);
  model->pending = FVP_CHANGED_NOTHING;
  return 0;
}

PetscErrorCode fvp_model_solve(FvpModel *model, FvpSolution **solution) {
  PetscCall(fvp_model_bind(model));
  fvp_frames_destroy(&model->frames);
  const PetscInt n_systems = model->physics.n_systems;
  const PetscErrorCode code =
      fvp_solve_problem(&model->physics, &model->probes, &model->frames, solution);
  if (model->physics.n_systems > n_systems) model->n_setups++;
  if (code) model->pending = FVP_CHANGED_PROBLEM;
  return code;
}
