/* A goal's band has three parts, each weighted by the goal's adjoint solution z (adjoint.h): the
 * scheme's error, cell by cell (operator/hybrid/estimate); the residual that the solver left; and
 * the gap between the mesh's surface and the true one (surface.h, shift.h). Every adjoint is solved
 * with the system of the solution itself. */
#include "results/bands/estimate.h"

#include "base/event.h"
#include "linear/reals.h"
#include "operator/hybrid/estimate/estimate.h"
#include "results/bands/guess.h"
#include "results/bands/shift.h"
#include "results/bands/tangent.h"
#include "results/bands/wells.h"
#include "solver/data/audit.h"
#include "solver/physics/nonlinear.h"
#include "solver/physics/physics.h"

/* An adjoint only weighs the solution's defects. It is solved to this share of the solution's own
 * relative error in energy, within these limits; what is left can only widen a band. */
static const PetscReal adjoint_share = 0.02, loosest_tol = 1e-3, tightest_tol = 1e-9;

/* Round-off, as a fraction of a goal's scale and of its value. */
static const PetscReal scale_rounding = 1e-12, value_rounding = 1e-14;

static const PetscReal residual_margin = 2;

/* Where the net flows cancel, their scale is this share of all that enters. */
static const PetscReal least_net_share = 0.1;

/* Flat facets draw a warning if they may move a goal by this share of its band. */
static const PetscReal notable_share = 0.25;

typedef struct {
  FvpPhysics *physics;
  const FvpProbes *probes;
  const FvpResults *results;
  FvpNotes *notes;
  FvpEstimator *estimator;
  FvpSurface surface;
  FvpFactors *defects, *weights; /* [n_owned] of u, and of z */
  FvpTrace *traces[2];           /* [surface.n_faces] likewise */
  PetscReal range, flow;         /* the scales */
  PetscReal tol;                 /* of the adjoints */
  FvpGuesses guesses;

  const FvpGoal *most_faceted; /* the goal that flat facets move most, for its band */
  PetscReal facets;            /* by how much */
} Work;

static void clear_work(Work *work) {
  fvp_estimator_destroy(&work->estimator);
  fvp_surface_clear(&work->surface);
  fvp_guesses_clear(&work->guesses);
  free(work->defects);
  free(work->weights);
  free(work->traces[0]);
  free(work->traces[1]);
}

static PetscErrorCode find_scales(Work *work) {
  enum { SOURCE, GROSS, N_SUMS };
  FvpPhysics *physics = work->physics;
  const FvpMesh *mesh = physics->system->mesh;
  const PetscReal *supplies = physics->answer.flows.supplies;
  PetscReal sums[N_SUMS] = {0}, extremes[] = {-INFINITY, -INFINITY};

  for (PetscInt i = 0; i < mesh->n_owned + mesh->n_owned_boundary; i++) {
    const PetscInt b = i - mesh->n_owned;
    const PetscReal phi = b < 0 ? physics->phi->phi[i] : physics->phi->wall_means[b];
    const PetscReal flow = b >= 0     ? physics->answer.flows.walls[b]
                           : supplies ? supplies[i]
                                      : physics->answer.load->sources[i];
    extremes[0] = fmax(extremes[0], phi);
    extremes[1] = fmax(extremes[1], -phi);
    sums[SOURCE] += b < 0 ? flow : 0;
    sums[GROSS] += 0.5 * fabs(flow);
  }
  PetscCall(fvp_reals_sum(mesh->comm, N_SUMS, sums));
  PetscCall(fvp_reals_max(mesh->comm, 2, extremes));
  work->range = extremes[0] + extremes[1];
  work->flow = fmax(fabs(sums[SOURCE]), least_net_share * sums[GROSS]);
  for (const FvpResult *row = work->results->rows;
       row < work->results->rows + work->results->n_rows; row++)
    if (row->name && row->item && (!strcmp(row->item, "inflow") || !strcmp(row->item, "flow")))
      work->flow = fmax(work->flow, fabs(row->value));
  /* A phi that is uniform to round-off is exact, and gives no scale. */
  if (work->range <= value_rounding * fabs(extremes[0])) work->range = work->flow = 0;
  return 0;
}

static PetscErrorCode measure(Work *work, const FvpTerms *terms, const FvpAnswer *answer,
                              FvpPhi *field, PetscBool adjoint) {
  const FvpSolved solved = {terms, answer->load, answer->flows.walls, field, adjoint};

  PetscCall(
      fvp_estimator_measure(work->estimator, solved, adjoint ? work->weights : work->defects));
  return fvp_error_agree(terms->problem->mesh->comm,
                         fvp_shift_trace(&work->surface, terms, field, work->traces[adjoint]));
}

/* A narrow source or flux may fall between the estimator's nodes too; the audit searches for it. */
static PetscErrorCode add_audits(Work *work) {
  FVP_OWNED(fvp_plain_data_clear) FvpPlainData data = {0};
  const FvpPhysics *physics = work->physics;

  PetscCall(fvp_plain_data_take(physics, &data));
  for (FvpDatum datum = FVP_DATUM_SOURCE; datum <= FVP_DATUM_FLUX; datum++) {
    FVP_OWNED(fvp_audit_clear) FvpAudit audit = {0};
    PetscCall(fvp_audit_make(physics->system, &data.terms, data.load, datum, PETSC_FALSE, &audit));
    for (PetscInt i = 0; audit.best && i < audit.n_items; i++) {
      PetscReal *lost =
          datum == FVP_DATUM_SOURCE
              ? &work->defects[i][FVP_PAIR_SOURCE]
              : &work->defects[physics->system->mesh->boundary[i].cell][FVP_PAIR_INFLOW];
      *lost = fmax(*lost, fabs(audit.best[i].value - audit.used[i]));
    }
  }
  return 0;
}

static PetscErrorCode choose_tolerance(Work *work) {
  enum { ERROR, ENERGY, N_SUMS };
  const FvpProblem *problem = work->physics->problem;
  const FvpMesh *mesh = problem->mesh;
  PetscReal sums[N_SUMS] = {0};

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const FvpVector gradient = work->physics->phi->gradient[c];
    const FvpTensor k = fvp_problem_conductivity(problem, c, mesh->centroids[c]);
    sums[ERROR] += work->defects[c][FVP_PAIR_ENERGY] * work->defects[c][FVP_PAIR_ENERGY];
    sums[ENERGY] +=
        fvp_bodies_volume(problem, c) * fvp_dot(gradient, fvp_tensor_apply(&k, gradient));
  }
  PetscCall(fvp_reals_sum(mesh->comm, N_SUMS, sums));
  work->tol =
      fmax(fmin(adjoint_share * sqrt(sums[ERROR] / sums[ENERGY]), loosest_tol), tightest_tol);
  return 0;
}

static PetscErrorCode start(Work *work) {
  FvpPhysics *physics = work->physics;

  PetscCall(fvp_estimator_create(physics->system->discrete, &work->estimator));
  PetscCall(fvp_surface_measure(physics->problem, &work->surface));
  FVP_ALLOC(physics->system->mesh->n_owned, &work->defects);
  FVP_ALLOC(physics->system->mesh->n_owned, &work->weights);
  FVP_ALLOC(work->surface.n_faces, &work->traces[0]);
  FVP_ALLOC(work->surface.n_faces, &work->traces[1]);
  PetscCall(find_scales(work));
  PetscCall(measure(work, &physics->terms, &physics->answer, physics->phi, PETSC_FALSE));
  PetscCall(choose_tolerance(work));
  return add_audits(work);
}

/* Sums the cells' parts, keeps their shares, and finds the worst. */
static PetscErrorCode sum_cells(const Work *work, FvpGoal *goal, PetscReal *shares) {
  FVP_SCOPED PetscReal *parts = NULL;
  const FvpProblem *problem = work->physics->problem;
  const FvpMesh *mesh = work->physics->system->mesh;
  struct {
    double part;
    int rank;
  } worst = {-1, 0};

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &worst.rank));
  FVP_TOGETHER(mesh->comm, fvp_memory_allocate(mesh->n_owned, sizeof *parts, &parts));
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    parts[c] = fvp_estimator_combine(work->estimator, work->defects[c], work->weights[c]);
  for (PetscInt p = 0; goal->kind == FVP_GOAL_PROBE && p < problem->n_points; p++)
    parts[problem->points[p].cell] += fvp_wells_miss(problem, p, goal->index);
  goal->band = 0;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal part = parts[c];
    goal->band += part;
    if (goal->scale > 0) shares[c] = fmax(shares[c], part / goal->scale);
    if (part <= worst.part) continue;
    worst.part = part;
    goal->worst = fvp_mesh_to_space(mesh, mesh->centroids[c]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, mesh->comm));
  PetscCallMPI(MPI_Bcast(&goal->worst, 3, MPIU_REAL, worst.rank, mesh->comm));
  return fvp_reals_sum(mesh->comm, 1, &goal->band);
}

/* This rank's part of what the solver left of the rows and of the conductors' inflows, times z. */
static PetscReal weigh_residual(const FvpPhysics *physics, const FvpAnswer *z) {
  const FvpProblem *problem = physics->problem;
  const FvpFlows *flows = &physics->answer.flows;
  PetscReal sum = fvp_dense_dot(physics->system->unknowns.n_unknowns, z->state.high, flows->rows);
  int rank = 0;

  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++)
    if (fvp_problem_conductor(problem, b) >= 0)
      sum -= z->conductors[fvp_problem_conductor(problem, b)] * flows->walls[b];
  (void)MPI_Comm_rank(problem->mesh->comm, &rank);
  for (PetscInt i = 0; i < problem->n_conductors && rank == 0; i++)
    sum += z->conductors[i] * problem->conductors[i].inflow;
  return sum;
}

/* Adds the parts that splitting cells does not shrink. */
static PetscErrorCode add_floors(Work *work, const FvpAnswer *z, FvpGoal *goal) {
  enum { CURVED, FLAT, RESIDUAL, N_SUMS };
  FvpPhysics *physics = work->physics;
  PetscReal sums[N_SUMS] = {0};

  for (PetscInt f = 0; f < work->surface.n_faces; f++) {
    const FvpSurfaceFace *face = work->surface.faces + f;
    sums[face->flat ? FLAT : CURVED] +=
        fvp_shift_effect(face, work->traces[0] + f, work->traces[1] + f, goal->value);
  }
  sums[RESIDUAL] = weigh_residual(physics, z);
  PetscCall(fvp_reals_sum(physics->system->mesh->comm, N_SUMS, sums));
  goal->geometry = sums[CURVED];
  goal->solver = residual_margin * fabs(sums[RESIDUAL]) + scale_rounding * goal->scale +
                 value_rounding * fabs(goal->value);
  if (physics->n_nonlinear)
    goal->solver += residual_margin * fvp_nonlinear_tol(physics) * goal->scale;
  goal->band += goal->geometry + goal->solver;
  if (sums[FLAT] > notable_share * goal->band &&
      (!work->most_faceted || sums[FLAT] / goal->band > work->facets / work->most_faceted->band)) {
    work->most_faceted = goal;
    work->facets = sums[FLAT];
  }
  return 0;
}

/* The adjoint of a flow has data of size 1. Across an interface, or on a floating conductor, it may
 * itself have no flow to be judged by. But a weak film's is small, and must still move the
 * conductors. */
static FvpSolveTask adjoint_task(const Work *work, const FvpGoal *goal) {
  static const PetscReal share_with_conductors = 1e-4;
  const PetscBool floats = work->physics->problem->n_conductors > 0;
  const PetscReal share = floats ? share_with_conductors : goal->kind == FVP_GOAL_INTERFACE;

  if (!fvp_goal_is_flow(goal) || !(work->range > 0)) return (FvpSolveTask){.tol = work->tol};
  return (FvpSolveTask){.tol = work->tol,
                        .least_flow = share * work->flow / work->range,
                        .least_span = floats ? share : 0};
}

static PetscErrorCode estimate_goal(Work *work, FvpGoal *goal, PetscReal *shares) {
  FVP_OWNED(fvp_adjoint_clear) FvpAdjoint adjoint = {0};
  FVP_OWNED(fvp_answer_clear) FvpAnswer answer = {0};
  FVP_OWNED(fvp_phi_destroy) FvpPhi *field = NULL;
  FvpPhysics *physics = work->physics;
  const FvpSolveTask task = adjoint_task(work, goal);

  goal->value = fvp_results_value(work->results, fvp_goal_key(goal));
  goal->scale = fvp_goal_is_flow(goal) ? work->flow : work->range;
  FVP_REQUIRE(!isnan(goal->value), "goals: \"%s\" is empty on this mesh", goal->name);
  PetscCall(fvp_adjoint_create(physics, work->probes, goal, &adjoint));
  PetscCall(fvp_guesses_make(&work->guesses, physics, goal, &answer));
  PetscCall(fvp_tangent_solve(&adjoint, task, work->notes, &answer, &field));
  PetscCall(fvp_guesses_learn(&work->guesses, physics, goal, &answer));
  PetscCall(measure(work, &adjoint.terms, &answer, field, PETSC_TRUE));
  PetscCall(sum_cells(work, goal, shares));
  return add_floors(work, &answer, goal);
}

PetscErrorCode fvp_bands_estimate(FvpPhysics *physics, const FvpProbes *probes,
                                  const FvpResults *results, FvpNotes *notes, FvpBands *bands) {
  FVP_EVENT("FvpBands");
  FVP_OWNED(clear_work)
  Work work = {.physics = physics, .probes = probes, .results = results, .notes = notes};

  FVP_CALLOC(physics->system->mesh->n_owned, &bands->shares);
  PetscCall(start(&work));
  for (PetscInt g = 0; g < bands->n_goals; g++)
    PetscCall(estimate_goal(&work, bands->goals + g, bands->shares));
  if (!work.most_faceted) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "the bands leave out the curvature that flat facets stand for, which may move "
      "\"%s\" by about %.1g; give the geometry, or a mesh with curved elements",
      work.most_faceted->name, work.facets);
}
