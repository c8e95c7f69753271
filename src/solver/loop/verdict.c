#include "solver/loop/verdict.h"

#include "base/text.h"

enum { DEFAULT_MOST_ITERATIONS = 2000 };

/* The loop has diverged when its rows are this many times the least so far. */
static const PetscReal divergence = 1e4;

/* A check is progress if it has improved by this factor since the last progress. The loop has
 * stalled after so many checks without; a Krylov loop is checked once a cycle. */
static const PetscReal progress = 0.8;
static const PetscInt patience[] = {[FVP_OUTER_KRYLOV] = 5, [FVP_OUTER_PLAIN] = 100};

/* A failure with an error below this is one of the last digits. That only chooses the advice. */
static const PetscReal nearly_solved = 1e-6;

/* With h = cells^(-1/dim), even very smooth problems have mean errors above 0.05 h^order of phi's
 * range. The tolerance bounds the largest iteration error, and its mean is then below a hundredth
 * of that. */
PetscReal fvp_verdict_sufficient(const FvpMesh *mesh, PetscInt order) {
  return 2e-3 * pow(mesh->n_global_cells, -(PetscReal)order / mesh->dim);
}

/* Small meshes cost little, and are solved nearly to round-off. */
static PetscReal default_tol(const FvpMesh *mesh, PetscInt order) {
  static const PetscReal tight = 1e-11, tightest = 1e-13, small_mesh = 5e4;
  const PetscReal sufficient = fvp_verdict_sufficient(mesh, order);
  const PetscReal cheap = tight * pow(fmax(1, mesh->n_global_cells / small_mesh), 4);

  return fmax(tightest, fmin(sufficient, cheap));
}

/* -cell_tol has units, so as a tolerance on the error it is kept within reason. */
PetscReal fvp_verdict_tol(const FvpMesh *mesh, const FvpSettings *settings) {
  const PetscReal usual = default_tol(mesh, settings->flux->order);

  if (settings->cell_tol > 0) return fmin(nearly_solved, fmax(settings->cell_tol, usual));
  return settings->tol > 0 ? settings->tol : usual;
}

PetscErrorCode fvp_verdict_begin(const FvpMesh *mesh, const FvpSettings *settings, PetscReal tol,
                                 FvpVerdict *verdict) {
  *verdict = (FvpVerdict){.settings = settings,
                          .tol = tol > 0 ? tol : fvp_verdict_tol(mesh, settings),
                          .cell_tol = tol > 0 ? 0 : settings->cell_tol,
                          .most_iterations = settings->max_outer};
  fvp_verdict_forgive(verdict);
  if (verdict->most_iterations) return 0;
  verdict->most_iterations = DEFAULT_MOST_ITERATIONS;
  return PetscOptionsGetInt(NULL, "outer_", "-ksp_max_it", &verdict->most_iterations, NULL);
}

void fvp_verdict_forgive(FvpVerdict *verdict) {
  verdict->least_norm = verdict->least_excess = INFINITY;
  verdict->n_idle = 0;
}

PetscReal fvp_verdict_excess(const FvpVerdict *verdict, FvpCheck check) {
  const PetscReal excess = check.error / verdict->tol;

  return verdict->cell_tol > 0 ? fmax(excess, check.cells / verdict->cell_tol) : excess;
}

FvpOutcome fvp_verdict_judge(FvpVerdict *verdict, FvpCheck check, PetscInt n_iterations) {
  const PetscReal excess = fvp_verdict_excess(verdict, check);
  const PetscReal growth = check.error > nearly_solved ? check.norm / verdict->least_norm : 0;

  if (!isfinite(check.norm) || isnan(check.error)) return FVP_NOT_FINITE;
  if (excess <= 1) return FVP_CONVERGED;
  if (growth > divergence && verdict->settings->outer == FVP_OUTER_PLAIN) return FVP_DIVERGED;
  if (n_iterations >= verdict->most_iterations) return FVP_OUT_OF_ITERATIONS;

  verdict->n_idle++;
  if (check.norm < progress * verdict->least_norm) {
    verdict->least_norm = check.norm;
    verdict->n_idle = 0;
  }
  if (excess < progress * verdict->least_excess) {
    verdict->least_excess = excess;
    verdict->n_idle = 0;
  }
  if (verdict->n_idle < patience[verdict->settings->outer]) return FVP_GOING;
  return growth > 10 ? FVP_DIVERGED : FVP_STALLED;
}

/* Whether twice the iterations, at the pace so far, would get anywhere. */
static PetscBool is_advancing(const FvpConvergence *convergence) {
  const PetscInt n = convergence->n_iterations;

  return n < 50 || convergence->history[n] < 0.1 * convergence->history[n / 2];
}

static const char *advice(const FvpVerdict *verdict, FvpOutcome outcome, FvpCheck check,
                          const FvpConvergence *convergence) {
  const FvpSettings *settings = verdict->settings;
  const PetscBool plain = settings->outer == FVP_OUTER_PLAIN && !settings->flux->hybrid;

  if (outcome == FVP_OUT_OF_ITERATIONS && is_advancing(convergence))
    return plain ? "raise -max_outer, or use -outer krylov" : "raise -max_outer, or loosen -tol";
  if (verdict->cell_tol > 0 && check.error <= verdict->tol)
    return "round-off defeats -cell_tol in small cells: raise it, or use -tol";
  if (outcome == FVP_STALLED && check.error <= nearly_solved)
    return "round-off allows no less: loosen -tol";
  if (plain && fvp_settings_reconstruction(settings).scheme->sweeps == FVP_SWEEPS_ENDLESS)
    return "the plain iteration lags the gradient's skewness correction, which is too large on "
           "this mesh, as on most tetrahedra: use -outer krylov";
  if (plain)
    return "the plain iteration lags the flux's correction, which is too large on this mesh: use "
           "-outer krylov";
  if (outcome == FVP_NOT_FINITE)
    return "look for data near the limits of double precision, and try without PETSc's options";
  if (settings->flux->hybrid)
    return "more iterations will not help: try without -linear and PETSc's options, and check the "
           "mesh with \"fvpoisson mesh\"";
  return "more iterations will not help: try without -linear and PETSc's options, or with -flux "
         "hybrid, which copes with any cells; \"fvpoisson mesh\" finds the worst ones";
}

PetscErrorCode fvp_verdict_deliver(const FvpVerdict *verdict, FvpOutcome outcome, FvpCheck check,
                                   FvpConvergence *convergence) {
  static const char *const events[] = {[FVP_NOT_FINITE] = "met a value that is not finite",
                                       [FVP_DIVERGED] = "diverged",
                                       [FVP_STALLED] = "stagnated",
                                       [FVP_OUT_OF_ITERATIONS] = "reached its limit"};
  const PetscBool by_cells = verdict->cell_tol > 0 && check.cells > verdict->cell_tol;

  convergence->tol = verdict->cell_tol > 0 ? verdict->cell_tol : verdict->tol;
  convergence->precision = fmax(convergence->precision, verdict->tol);
  convergence->converged = outcome == FVP_CONVERGED;
  if (convergence->converged) return 0;
  return fvp_text_format(
      &convergence->failure,
      "did not converge: the outer iteration %s after %" PetscInt_FMT
      " iteration%s, with the residual at %.2e and the tolerance at %.1e; %s",
      events[outcome], convergence->n_iterations, convergence->n_iterations == 1 ? "" : "s",
      by_cells ? check.cells : check.error, by_cells ? verdict->cell_tol : verdict->tol,
      advice(verdict, outcome, check, convergence));
}
