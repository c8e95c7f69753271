/* Each pass takes the true rows, and the step that they call for. The step measures the error, and
 * the verdict judges it. Then the state advances:
 *   - the plain loop adds the step, which is the method of Syrakos et al. (2017), section 6;
 *   - the Krylov loop starts a cycle from it;
 *   - a symmetric operator is its inner solver's own matrix, so that solver is asked for the whole
 *     fall, and its step is added.
 * Where that does not do, the loop changes its means, but never the rule: see `adapt`. */
#include "solver/loop/outer.h"

#include <float.h>

#include "linear/reals.h"
#include "solver/loop/krylov.h"
#include "solver/loop/measure.h"
#include "solver/loop/verdict.h"

/* A cycle aims this far below the tolerance, so that the check after it seldom fails. An inner
 * solver minimises another norm than the one that is checked, and aims lower. */
static const PetscReal margin = 0.5, inner_margin = 0.1;

/* Beyond this fall, a cycle's own residual parts from the true one. Stages disturb each other by
 * more than the second. */
static const PetscReal deepest_fall = 1e-11, deepest_staged_fall = 1e-7;

/* The fall of an inner solve that only measures the error: a rough solver's second look, and a
 * symmetric operator's. */
static const PetscReal thorough_fall = 1e-5, measuring_fall = 0.1;

static const PetscReal most_gain = 1e4;

/* No row is weighted as if its diagonal were more than this times flow / range. Otherwise the rows
 * of a conductor that is held at a value would vanish beside those of an insulator. */
static const PetscReal most_stiffness = 1e4;

/* A factorisation costs about this many iterations, and one more for so many unknowns. */
static const PetscReal factor_iterations = 100, unknowns_an_iteration = 300;

/* Round-off in the fluxes may leave an error up to the first; above the second it is a warning. */
static const PetscReal most_round_off = 1e-3, harmless_round_off = 1e-6;

typedef struct {
  FvpSystem *system;
  FvpOuterTask task;
  FvpAnswer *answer;
  FvpVerdict verdict;
  FvpKrylov krylov;
  PetscBool accelerated;

  /* Of one stage, and both over `scale`, so that no norm underflows whatever the units. */
  PetscReal *rows, *step;
  PetscReal scale;
  FvpMeasure measure;

  FvpCheck check;
  PetscReal gain;      /* the error is about this many steps, as the last cycle found */
  PetscReal next_fall; /* to ask of a symmetric operator's inner solver */
  PetscBool finished;  /* the last pass claims to have made the fall that it was asked for */
  PetscReal rate;      /* the mean fall of an iteration in the last cycle */
  PetscBool frozen;    /* the state's high part stays as it is */
} Loop;

static void clear_loop(Loop *loop) {
  fvp_krylov_clear(&loop->krylov);
  free(loop->rows);
  free(loop->step);
}

static PetscErrorCode record(Loop *loop, PetscReal fall) {
  FvpConvergence *convergence = &loop->answer->convergence;
  FvpJournal *journal = loop->system->settings.journal;

  FVP_RESERVE(convergence->n_iterations + 1, &convergence->capacity, &convergence->history);
  convergence->residual =
      fall * (loop->verdict.cell_tol > 0 ? loop->check.cells : loop->check.error);
  convergence->history[convergence->n_iterations] = convergence->residual;
  if (loop->task.tol == 0)
    fvp_journal_progress(journal, "iteration %" PetscInt_FMT ", residual %.1e",
                         convergence->n_iterations, convergence->residual);
  return 0;
}

/* Within a cycle the error is taken to fall as the rows do. */
static PetscErrorCode hear_iteration(PetscReal fall, void *context) {
  Loop *loop = context;

  loop->answer->convergence.n_iterations++;
  loop->rate = fall;
  return record(loop, fall);
}

static PetscErrorCode take_flows(Loop *loop) {
  FvpCosts *costs = &loop->system->costs;
  const double started = MPI_Wtime();

  PetscCall(fvp_operator_residual(loop->system->discrete, loop->answer->load, loop->answer->state,
                                  loop->answer->flows));
  costs->n_products += loop->answer->state.low ? 2 : 1;
  costs->products += MPI_Wtime() - started;
  return loop->frozen && loop->system->n_stages == 1
             ? fvp_measure_conserve(loop->system, loop->answer)
             : 0;
}

/* Fills the loop's rows and scale. A row over its diagonal is a change that phi needs at the least,
 * whatever an inner solver makes of it; `least_change` is the largest of those. */
static PetscErrorCode take_rows(Loop *loop, const FvpStage *stage, PetscReal *least_change) {
  const FvpUnknowns unknowns = loop->system->unknowns;
  const PetscReal *weights = stage->preconditioner->weights;
  MPI_Comm comm = loop->system->mesh->comm;
  PetscReal *weighted = loop->step, sum = 0, change = 0;

  PetscCall(PetscArraycpy(loop->rows, loop->answer->flows.rows, unknowns.n_unknowns));
  PetscCall(fvp_system_restrict(loop->system, stage, loop->rows));
  for (PetscInt i = 0; i < unknowns.n_unknowns; i++) weighted[i] = weights[i] * loop->rows[i];
  PetscCall(fvp_reals_largest(comm, unknowns.n_unknowns, weighted, &loop->scale));
  const PetscReal inverse = loop->scale >= DBL_MIN ? 1 / loop->scale : 0;
  for (PetscInt i = 0; i < unknowns.n_unknowns; i++) {
    loop->rows[i] *= inverse;
    sum += (inverse * weighted[i]) * (inverse * weighted[i]);
  }
  for (PetscInt i = 0; i < unknowns.n_levels * unknowns.stride; i += unknowns.stride)
    change = PetscMax(change, fabs(weighted[i] * weights[i]));
  PetscCall(fvp_reals_sum(comm, 1, &sum));
  loop->check.norm = loop->scale * sqrt(sum);
  *least_change = 0.5 * change;
  return fvp_reals_max(comm, 1, least_change);
}

/* Fills the loop's rows, step and measure for a stage, and gives the error that they show. */
static PetscErrorCode look(Loop *loop, const FvpStage *stage, PetscReal fall, PetscReal *error) {
  const FvpMeasure *measure = &loop->measure;
  PetscReal least_change;

  PetscCall(take_rows(loop, stage, &least_change));
  *error = NAN;
  if (!isfinite(loop->check.norm)) return 0;
  if (loop->check.norm > 0)
    PetscCall(fvp_system_step(loop->system, stage, fall, loop->rows, loop->step));
  PetscCall(fvp_measure_step(loop->system, loop->answer, loop->scale, loop->step, loop->verdict.tol,
                             &loop->measure));
  if (isnan(measure->error)) return 0;
  *error = fmax(loop->gain * measure->error, measure->balance);
  if (least_change > 0) *error = fmax(*error, least_change / measure->span);
  if (loop->check.norm > 0) *error = fmax(*error, 0.5 * PETSC_MACHINE_EPSILON);
  return 0;
}

/* The first stage is looked at last, so that its step is at hand. */
static PetscErrorCode look_at_all(Loop *loop, PetscReal fall) {
  loop->check.error = 0;
  for (PetscInt i = loop->system->n_stages; i-- > 0;) {
    PetscReal error;
    PetscCall(look(loop, loop->system->stages + i, fall, &error));
    if (!(error <= loop->check.error) && !isnan(loop->check.error)) loop->check.error = error;
  }
  return 0;
}

static PetscErrorCode check(Loop *loop) {
  const PetscBool symmetric = loop->system->unknowns.symmetric;

  PetscCall(take_flows(loop));
  if (loop->verdict.cell_tol > 0)
    PetscCall(fvp_measure_cells(loop->system, loop->answer, &loop->check.cells));
  PetscCall(look_at_all(loop, symmetric ? loop->next_fall : 0));
  if (fvp_verdict_excess(&loop->verdict, loop->check) <= 1 && !symmetric &&
      loop->system->stages[0].preconditioner->rough)
    PetscCall(look_at_all(loop, thorough_fall));
  return record(loop, 1);
}

static PetscReal wanted_fall(const Loop *loop, PetscReal share) {
  if (loop->system->n_stages > 1) return deepest_staged_fall;
  return fmax(deepest_fall, share / fvp_verdict_excess(&loop->verdict, loop->check));
}

/* Improves the loop's step. */
static PetscErrorCode run_cycle(Loop *loop, const FvpStage *stage) {
  const FvpMeasure *measure = &loop->measure;
  const PetscInt first = loop->answer->convergence.n_iterations;
  const PetscReal most_diagonal = most_stiffness * (measure->flow / measure->span);
  const FvpKrylovTask task = {loop->system,
                              stage,
                              loop->rows,
                              loop->step,
                              most_diagonal > 0 ? 1 / sqrt(most_diagonal) : 0,
                              wanted_fall(loop, margin),
                              loop->verdict.most_iterations - first,
                              hear_iteration,
                              loop};
  PetscReal size;

  loop->rate = 1;
  PetscCall(fvp_krylov_cycle(&loop->krylov, task, &loop->finished));
  loop->rate = pow(loop->rate, 1.0 / PetscMax(1, loop->answer->convergence.n_iterations - first));
  PetscCall(fvp_measure_levels(loop->system, loop->step, &size));
  if (size > 0) loop->gain = PetscClipInterval(loop->scale * size / measure->step, 1, most_gain);
  return loop->finished || loop->rate < FVP_SLOW_RATE ? 0 : fvp_krylov_lengthen(&loop->krylov);
}

static PetscErrorCode advance(Loop *loop) {
  FvpSystem *system = loop->system;
  FvpConvergence *convergence = &loop->answer->convergence;
  const FvpState state = loop->answer->state;
  const PetscBool symmetric = system->unknowns.symmetric;

  for (PetscInt i = 0; i < system->n_stages; i++) {
    PetscReal error;
    if (i > 0) PetscCall(take_flows(loop));
    if (i > 0) PetscCall(look(loop, system->stages + i, symmetric ? loop->next_fall : 0, &error));
    if (!(loop->check.norm > 0) || convergence->n_iterations >= loop->verdict.most_iterations)
      continue;
    if (loop->accelerated) PetscCall(run_cycle(loop, system->stages + i));
    fvp_state_add(loop->frozen ? (FvpState){state.low, NULL} : state, system->unknowns.n_unknowns,
                  loop->scale, loop->step);
  }
  if (!loop->accelerated) convergence->n_iterations++;
  if (!symmetric) return 0;
  loop->finished = loop->next_fall < measuring_fall;
  loop->next_fall = loop->finished ? measuring_fall : wanted_fall(loop, inner_margin);
  return 0;
}

static PetscBool crawls(const Loop *loop) {
  const PetscReal cost =
      factor_iterations + loop->system->unknowns.n_global / unknowns_an_iteration;
  const PetscReal so_far = loop->answer->convergence.n_iterations;

  if (!loop->accelerated || loop->finished || so_far < 0.4 * factor_iterations) return PETSC_FALSE;
  return so_far > cost ||
         fvp_verdict_excess(&loop->verdict, loop->check) * pow(loop->rate, cost) > 1;
}

/* Three cures for a loop that does not get on.
 *   - A state whose rounding is in the way gets its low part.
 *   - Where the fluxes themselves round, as in cells a million times longer than thick, each new
 *     state has new noise. Freezing the high part fixes that noise, like any other rounding of the
 *     data, and the low part converges under it.
 *   - A loop that crawls or breaks down gets a direct solver, if the system is small enough. */
static PetscErrorCode adapt(Loop *loop, FvpOutcome *outcome) {
  FvpState *state = &loop->answer->state;
  const PetscBool idle =
      loop->finished ? loop->verdict.n_idle > 0 : !loop->accelerated && loop->verdict.n_idle > 20;
  PetscBool may;

  if (*outcome == FVP_CONVERGED || *outcome == FVP_OUT_OF_ITERATIONS) return 0;
  if (idle && state->low && !loop->frozen && loop->verdict.cell_tol == 0 &&
      loop->check.error <= most_round_off) {
    loop->frozen = PETSC_TRUE;
    loop->answer->convergence.precision = loop->check.error;
  }
  if (!state->low && (loop->finished || loop->verdict.n_idle > 0 || loop->system->n_stages > 1 ||
                      loop->measure.level > 10 * loop->measure.range))
    FVP_CALLOC(loop->system->unknowns.n_unknowns, &state->low);
  PetscCall(fvp_system_may_factorise(loop->system, &may));
  if (!may || !isfinite(loop->check.norm)) return 0;
  if (*outcome == FVP_GOING ? !crawls(loop) : loop->check.error <= harmless_round_off) return 0;
  PetscCall(fvp_system_factorise(loop->system));
  fvp_verdict_forgive(&loop->verdict);
  loop->gain = 1;
  *outcome = FVP_GOING;
  return look_at_all(loop, loop->system->unknowns.symmetric ? loop->next_fall : 0);
}

static PetscErrorCode begin(Loop *loop) {
  FvpSystem *system = loop->system;
  const PetscInt n = system->unknowns.n_unknowns;

  PetscCall(fvp_verdict_begin(system->mesh, &system->settings, loop->task.tol, &loop->verdict));
  FVP_ALLOC(n, &loop->rows);
  FVP_ALLOC(n, &loop->step);
  loop->check.error = 1;
  loop->next_fall = loop->task.cold ? wanted_fall(loop, inner_margin) : measuring_fall;
  loop->accelerated = system->settings.outer == FVP_OUTER_KRYLOV && !system->unknowns.symmetric;
  return loop->accelerated ? fvp_krylov_create(system, &loop->krylov) : 0;
}

static PetscErrorCode end(Loop *loop, FvpOutcome outcome) {
  FvpConvergence *convergence = &loop->answer->convergence;
  const PetscReal asked = loop->system->settings.tol, noise = convergence->precision;

  loop->system->costs.n_outer += convergence->n_iterations;
  if (outcome == FVP_CONVERGED && loop->task.notes &&
      noise > (asked > 0 ? 100 * asked : harmless_round_off))
    PetscCall(fvp_notes_add(loop->task.notes, FVP_WARNING,
                            "round-off in the fluxes leaves the results uncertain by about %.0e of "
                            "their size; very thin or skewed cells do that",
                            noise));
  if (outcome == FVP_CONVERGED && loop->task.notes && loop->measure.underflows)
    PetscCall(fvp_notes_add(loop->task.notes, FVP_WARNING,
                            "phi or the flows are below 1e-290, where double precision loses its "
                            "digits; choose other units"));
  return fvp_verdict_deliver(&loop->verdict, outcome, loop->check, convergence);
}

PetscErrorCode fvp_outer_solve(FvpSystem *system, FvpOuterTask task, FvpAnswer *answer) {
  FVP_OWNED(clear_loop) Loop loop = {system, task, answer, .gain = 1};

  PetscCall(begin(&loop));
  for (;;) {
    PetscCall(fvp_journal_poll(system->settings.journal, system->mesh->comm));
    PetscCall(check(&loop));
    FvpOutcome outcome =
        fvp_verdict_judge(&loop.verdict, loop.check, answer->convergence.n_iterations);
    PetscCall(adapt(&loop, &outcome));
    if (outcome != FVP_GOING) return end(&loop, outcome);
    PetscCall(advance(&loop));
  }
}
