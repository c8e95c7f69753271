/* A solve from start to end. The equation is
 *
 *     -div(k grad phi) + sink phi = source,    k dphi/dn = flux + h (value - phi) on the boundary.
 *
 * Before this file, a case was read (problem/case), a mesh was built (mesh/mesh.h), and the model
 * bound the two into a problem: k in each cell, and a condition on each face (problem/problem.h).
 *
 * 1. The problem's sources and data become *terms*: functions of a point (operator/terms.h).
 * 2. The scheme turns k, h and the sinks into an *operator*, which gives the net flow into each
 *    unknown for any state (operator/operator.h). With its bodies and its preconditioner it is a
 *    *system* (solver/system.h), which later solves use again.
 * 3. The operator integrates the terms into a *load*. On a body that nothing holds, that must sum
 * to zero (solver/data/mismatch.h); and the mesh should resolve it (solver/data/audit.h).
 * 4. The outer loop takes the flows of the state, asks the preconditioner for the step that would
 *    close them, and adds it, plainly or through a Krylov method (solver/loop/outer.c). The size of
 *    that step and the balance of the whole mesh decide when to stop (solver/loop/verdict.h).
 * 5. The last state becomes phi as a function of position (operator/phi.h), and from that come the
 *    fields and the table of results that every writer walks (results/gather.h).
 *
 * Conductors, dependence on phi, and time all repeat steps 1 to 4 with other terms; see
 * solver/physics/physics.h. */
#include "run/solve/solve.h"

#include "results/bounds.h"
#include "results/gather.h"
#include "run/solve/initial.h"
#include "run/solve/transient.h"

static PetscErrorCode gather(FvpPhysics *physics, const FvpProbes *probes, FvpSolution *solution) {
  FVP_EVENT("FvpResults");
  const FvpSettings *settings = physics->settings;

  PetscCall(fvp_gather_iteration(physics, solution));
  if (!physics->phi) return 0;
  PetscCall(fvp_gather_fields(
      physics, solution->converged && (settings->flux->hybrid || !settings->skip_vertices),
      solution));
  if (!solution->converged) return 0;
  PetscCall(fvp_gather_quantities(physics, probes, solution));
  if (!physics->problem->spec->transient.given) return fvp_bounds_check(physics, &solution->notes);
  /* The stage's own source holds the rate of storage too. */
  solution->source = physics->source;
  return fvp_results_number(&solution->results, FVP_KEY(NULL, NULL, "source"), solution->source);
}

/* An earlier result is the first guess, unless the caller has given another. */
static PetscErrorCode solve_steady(FvpPhysics *physics, FvpNotes *notes) {
  FVP_OWNED(fvp_profile_clear) FvpProfile earlier = {0};
  const char *path = physics->problem->spec->initial.path;
  PetscReal time;

  if (path && !physics->guess) {
    PetscCall(fvp_profile_create(physics->problem->mesh, physics->settings->flux, &earlier));
    PetscCall(fvp_initial_read(path, &earlier, &time));
    physics->guess = fvp_profile_function;
    physics->guess_context = &earlier;
  }
  const PetscErrorCode code = fvp_physics_solve(physics, notes);
  physics->guess = NULL;
  return code;
}

PetscErrorCode fvp_solve_problem(FvpPhysics *physics, const FvpProbes *probes, FvpFrames **frames,
                                 FvpSolution **solution) {
  FVP_OWNED(fvp_solution_destroy) FvpSolution *made = NULL;
  const FvpCosts before = physics->costs;
  const double started = MPI_Wtime();

  FVP_CALLOC(1, &made);
  fvp_journal_enter(physics->settings->journal, FVP_PHASE_SETUP);
  PetscCall(physics->problem->spec->transient.given
                ? fvp_transient_run(physics, probes, frames, made)
                : solve_steady(physics, &made->notes));
  const double solved = MPI_Wtime();
  PetscCall(gather(physics, probes, made));
  made->seconds.solve = solved - started - (made->seconds.stencils - before.stencils) -
                        (made->seconds.preconditioner - before.preconditioner);
  made->seconds.results = MPI_Wtime() - solved;
  PetscCall(fvp_gather_times(made));
  *solution = FVP_TAKE(&made);
  return 0;
}
