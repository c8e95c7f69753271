#include "run/adapt/adapt.h"

#include "base/room.h"
#include "base/text.h"
#include "results/bands/create.h"
#include "run/adapt/course.h"
#include "run/adapt/guess.h"
#include "run/adapt/marks.h"

enum { MOST_REMESHINGS = 4, CELLS_PER_TURN = 10 };

/* By dimension and degree, with the mesh before and the refiner, and a third to spare. */
static const double bytes_per_cell[2][3] = {{2000, 3000, 5000}, {3000, 6000, 16000}};

/* Parts of the target. A geometry is meshed again if its error takes more than the first, and so
 * that it takes the second. The solver gets the third, and is tightened if it takes the fourth. */
static const PetscReal most_geometry = 0.4, aimed_geometry = 0.15, aimed_solver = 0.02,
                       most_solver = 0.1;
static const PetscReal loosest_tol = 1e-4, tightest_tol = 1e-13;

typedef struct {
  FvpSession *session;
  FvpSettings settings;
  FvpMeshRequest request;
  const FvpTexts *goals;
  int n_remeshings;
  PetscBool own_tol; /* the user has set none */

  FvpSolvedMesh now;
  FvpSolvedMesh kept; /* an earlier one, while it is the best */
  FvpRefiner *refiner;
  FvpGuess guess;
  FvpMarks marks;
  FvpCourse course;
} Run;

void fvp_solved_mesh_clear(FvpSolvedMesh *stage) {
  fvp_solution_destroy(&stage->solution);
  fvp_model_destroy(&stage->model);
  fvp_mesh_destroy(&stage->mesh);
}

PetscBool fvp_adapt_has_fields(const FvpCase *spec) {
  for (PetscInt s = 0; spec->scope && s < spec->scope->n_symbols; s++)
    if (spec->scope->symbols[s]->kind == FVP_FIELD) return PETSC_TRUE;
  return PETSC_FALSE;
}

static void clear_run(Run *run) {
  run->session->journal.refining = PETSC_FALSE;
  fvp_solved_mesh_clear(&run->now);
  fvp_solved_mesh_clear(&run->kept);
  fvp_refiner_destroy(&run->refiner);
  fvp_guess_clear(&run->guess);
  fvp_course_clear(&run->course);
}

static PetscBool is_best(const Run *run) {
  const FvpSolution *now = run->now.solution, *kept = run->kept.solution;
  return !kept || (now && now->bands && now->bands->reached < 2 * kept->bands->reached);
}

/* Frees the operator of the present stage, which the next needs the memory of. */
static PetscErrorCode release_operator(Run *run) {
  fvp_model_set_settings(run->now.model, &run->settings);
  return fvp_model_bind(run->now.model);
}

/* Makes way for another stage. */
static void retire(Run *run) {
  if (!is_best(run)) {
    fvp_solved_mesh_clear(&run->now);
    return;
  }
  fvp_solved_mesh_clear(&run->kept);
  run->kept = run->now;
  run->now = (FvpSolvedMesh){0};
}

static PetscErrorCode load_mesh(Run *run) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;

  fvp_refiner_destroy(&run->refiner);
  fvp_guess_clear(&run->guess);
  run->marks.cells = 0;
  PetscCall(fvp_setup_cells(run->session, &run->request, &cells));
  return fvp_setup_mesh(run->session, &cells, fvp_settings_halo_depth(&run->settings),
                        &run->now.mesh);
}

static PetscErrorCode solve(Run *run) {
  FvpSolvedMesh *now = &run->now;

  fvp_solution_destroy(&now->solution);
  if (now->model)
    fvp_model_set_settings(now->model, &run->settings);
  else
    PetscCall(fvp_model_create(now->mesh, run->session->spec, &run->settings, &now->model));
  if (run->guess.tangents) fvp_model_guess(now->model, fvp_guess_value, &run->guess);
  PetscCall(fvp_model_solve(now->model, &now->solution));
  fvp_model_guess(now->model, NULL, NULL);
  run->marks.spent += now->mesh->n_global_cells;
  if (!now->solution->converged) return 0;
  fvp_journal_enter(&run->session->journal, FVP_PHASE_BANDS);
  return fvp_bands_create(&now->model->physics, &now->model->probes, run->goals->n_texts,
                          run->goals->texts, now->solution);
}

static PetscErrorCode describe_sides(const FvpProblem *problem, FvpRefiner *refiner) {
  FVP_SCOPED PetscInt *sides = NULL;
  const FvpMesh *mesh = problem->mesh;
  const PetscInt n_sides = mesh->side_start[mesh->n_owned];

  FVP_TOGETHER(mesh->comm, fvp_memory_allocate(n_sides, sizeof *sides, &sides));
  for (PetscInt s = 0; s < n_sides; s++) {
    const PetscInt b = mesh->across[s] - mesh->n_cells;
    sides[s] = b >= 0                                        ? 1 + problem->entries[b]
               : fvp_problem_contact(problem, s) != FVP_JUMP ? FVP_SIDE_SMOOTH
                                                             : FVP_SIDE_CONTACT;
  }
  return fvp_refiner_describe(refiner, mesh, sides);
}

static PetscErrorCode refine(Run *run, PetscReal error, PetscReal target, PetscBool *done) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = NULL;
  FvpJournal *journal = &run->session->journal;
  const FvpSolvedMesh *now = &run->now;
  PetscInt n_cells;

  fvp_journal_enter(journal, FVP_PHASE_REFINE);
  if (!run->refiner) PetscCall(fvp_refiner_create(now->mesh, &run->refiner));
  PetscCall(describe_sides(now->model->problem, run->refiner));
  PetscCall(fvp_marks_plan(&run->marks, run->refiner, now->mesh, now->solution->bands->shares,
                           error, target, &n_cells));
  /* Near the limit, a few cells more are not worth a solve. */
  *done = n_cells > now->mesh->n_global_cells * (n_cells > run->marks.most_cells / 2 ? 1.1 : 1);
  if (!*done) return 0;
  PetscCall(release_operator(run));
  fvp_journal_enter(journal, FVP_PHASE_REFINE);
  PetscCall(fvp_refiner_apply(run->refiner, &cells));
  fvp_journal_enter(journal, FVP_PHASE_MESH);
  PetscCall(fvp_mesh_create(run->session->comm, &cells, now->mesh->halo_depth, &mesh));
  PetscCall(fvp_journal_tell(journal, &mesh->cells->notes));
  PetscCall(fvp_guess_inherit(run->refiner, now->mesh, now->solution, mesh, &run->guess));
  retire(run);
  run->now.mesh = FVP_TAKE(&mesh);
  return 0;
}

/* The error of elements of order p falls at least as h^(p + 1). A higher order comes first, since
 * it adds no unknowns. */
static PetscErrorCode mesh_again(Run *run, PetscReal error, PetscBool *done) {
  FvpGeometryOptions *options = &run->request.geometry;
  const FvpMesh *mesh = run->now.mesh;
  const PetscReal first_cells = mesh->cells->n_roots ? mesh->cells->n_roots : mesh->n_global_cells;
  const PetscReal wanted =
      pow(aimed_geometry * run->course.target / error, 1.0 / (options->order + 1));
  const PetscReal factor =
      options->order < FVP_GEOMETRY_MOST_ORDER ? 1 : fmin(fmax(wanted, 0.3), 0.8);

  *done = options->order && !fvp_adapt_has_fields(run->session->spec) &&
          run->n_remeshings++ < MOST_REMESHINGS &&
          first_cells / pow(factor, mesh->dim) < run->marks.most_cells / 2.0;
  if (!*done) return 0;
  options->order = FVP_GEOMETRY_MOST_ORDER;
  options->factor *= factor;
  PetscCall(release_operator(run));
  retire(run);
  run->course.least = INFINITY;
  return load_mesh(run);
}

static PetscErrorCode give_up(Run *run, const FvpBandParts *parts, PetscBool at_floor) {
  const FvpGoal *goal = parts->widest;
  FVP_SCOPED char *reason = NULL;

  if (at_floor && parts->geometry > parts->solver)
    PetscCall(
        fvp_text_format(&reason,
                        "the curved cells miss the true surface by too much for the band of "
                        "\"%s\", and splitting them "
                        "cannot mend that. %s",
                        goal->name,
                        run->request.geometry.order
                            ? "Give a smaller -mesh_size"
                            : "Give the geometry, or a mesh that is finer or of higher order"));
  else if (at_floor)
    PetscCall(fvp_text_format(&reason, "the band of \"%s\" is down to %s", goal->name,
                              run->own_tol ? "round-off" : "the solver's tolerance; lower -tol"));
  else if (!fvp_course_has_stalled(&run->course) &&
           run->now.mesh->n_global_cells > run->marks.most_cells / 2)
    PetscCall(fvp_text_format(
        &reason,
        "the band of \"%s\" needs more cells than -max_cells allows, which is %" PetscInt_FMT,
        goal->name, run->marks.most_cells));
  else
    PetscCall(fvp_text_format(
        &reason,
        "the band of \"%s\" has stopped shrinking; most of it comes from near " FVP_POINT_FORMAT
        ", where phi may be too singular to resolve",
        goal->name, FVP_POINT(goal->worst)));
  return fvp_course_give_reason(&run->course, reason);
}

/* Prepares the next step, unless there is none to take. */
static PetscErrorCode advance(Run *run, PetscBool *going) {
  const FvpSolution *solution = run->now.solution;
  const PetscReal target = run->course.target;
  FvpBandParts parts = fvp_course_parts(solution->bands);
  PetscReal stuck;

  *going = PETSC_FALSE;
  if (solution->bands->reached <= target) return 0;
  PetscCall(fvp_marks_find_stuck(run->now.mesh, solution->bands->shares, &stuck));
  if (stuck > 0.5 && stuck * parts.cells > target) fvp_course_stall(&run->course);
  if (fvp_course_has_stalled(&run->course)) return give_up(run, &parts, PETSC_FALSE);
  if (parts.geometry > most_geometry * target) PetscCall(mesh_again(run, parts.geometry, going));
  if (*going) return 0;
  if (parts.solver > most_solver * target && run->own_tol && run->settings.tol > tightest_tol) {
    run->settings.tol = fmax(1e-3 * run->settings.tol, tightest_tol);
    parts.solver = 0;
    *going = parts.cells + parts.geometry < target;
    if (*going) return 0;
  }
  /* If the target is out of reach, the cells' part need only be the smaller. */
  const PetscReal floor = parts.geometry + parts.solver;
  const PetscReal room = floor < 0.9 * target ? target - floor : 0.5 * floor;
  if (parts.cells <= room) return give_up(run, &parts, PETSC_TRUE);
  PetscCall(refine(run, parts.cells, room, going));
  return *going ? 0 : give_up(run, &parts, PETSC_FALSE);
}

/* A next mesh that cannot be made is no fault of the result so far. */
static PetscErrorCode try_to_advance(Run *run, PetscBool *going) {
  FVP_SCOPED char *reason = NULL;
  const PetscErrorCode code = advance(run, going);

  if (code != FVP_ERR_INPUT) return code;
  *going = PETSC_FALSE;
  PetscCall(fvp_text_format(&reason, "no finer mesh could be made: %s", fvp_error_message()));
  return fvp_course_give_reason(&run->course, reason);
}

/* A failure after the first step leaves the result before it. */
static PetscErrorCode take_step(Run *run, PetscBool *going) {
  FVP_SCOPED char *reason = NULL;
  FvpCourse *course = &run->course;
  PetscBool infinite;

  *going = PETSC_FALSE;
  PetscCall(fvp_journal_poll(course->journal, run->session->comm));
  const PetscErrorCode code = solve(run);
  course->journal->refining = PETSC_TRUE;
  if (code != FVP_ERR_DIVERGED || !run->kept.solution) PetscCall(code);
  if (code || !run->now.solution->converged) {
    PetscCall(fvp_text_format(&reason, "the solve on %" PetscInt_FMT " cells failed: %s",
                              run->now.mesh->n_global_cells,
                              code ? fvp_error_message() : run->now.solution->failure));
    return fvp_course_give_reason(course, reason);
  }
  PetscCall(fvp_course_add_step(course, run->now.model->problem, run->now.solution, &infinite));
  if (!infinite) return try_to_advance(run, going);

  /* The other goals go on from this mesh, with marks of their own. */
  fvp_solved_mesh_clear(&run->kept);
  run->marks.cells = 0;
  run->goals = &course->finite;
  *going = course->finite.n_texts > 0;
  return 0;
}

/* Order 3 is passed over: it misses a curved surface by little less than order 2 does. */
static PetscInt first_order(PetscReal target) {
  return target < 1e-3 ? 4 : 2;
}

static PetscErrorCode start(Run *run, const FvpAims *aims) {
  const FvpFluxScheme *flux = run->settings.flux;
  const PetscInt degree = flux->hybrid ? flux->degree : flux->order / 2 - 1;
  double bytes;

  run->course = (FvpCourse){.target = aims->accuracy, .journal = &run->session->journal};
  run->own_tol = run->settings.tol == 0;
  if (run->own_tol)
    run->settings.tol = fmin(fmax(aimed_solver * aims->accuracy, tightest_tol), loosest_tol);
  run->request.geometry.order =
      fvp_geometry_named(run->request.name) ? first_order(aims->accuracy) : 0;
  run->request.geometry.factor = 1;
  run->request.geometry.per_turn = fvp_adapt_has_fields(run->session->spec) ? 0 : CELLS_PER_TURN;
  run->now.mesh = FVP_TAKE(&run->session->mesh);
  run->now.model = FVP_TAKE(&run->session->model);
  if (!run->now.mesh) PetscCall(load_mesh(run));

  run->course.step_started = fvp_clock();

  const PetscInt dim = run->now.mesh->dim;
  PetscCall(fvp_room_bytes(run->session->comm, &bytes));
  run->marks.rate = (2.0 * degree + 2) / dim;
  run->marks.most_cells =
      aims->max_cells > 0
          ? aims->max_cells
          : (PetscInt)fmin(bytes / bytes_per_cell[dim - 2][flux->hybrid ? degree : 2],
                           (double)PETSC_MAX_INT / 64);
  return 0;
}

PetscErrorCode fvp_adapt_run(FvpSession *session, const FvpAims *aims, FvpMeshRequest request,
                             FvpSolvedMesh *best, char **shortfall) {
  FVP_OWNED(clear_run)
  Run run = {
      .session = session, .settings = session->settings, .request = request, .goals = &aims->goals};

  PetscCall(start(&run, aims));
  for (PetscBool going = PETSC_TRUE; going;) PetscCall(take_step(&run, &going));

  FvpSolvedMesh *chosen = is_best(&run) ? &run.now : &run.kept;
  *best = *chosen;
  *chosen = (FvpSolvedMesh){0};
  session->journal.refining = PETSC_FALSE;
  PetscCall(fvp_journal_tell(&session->journal, &best->solution->notes));
  if (!best->solution->converged) return 0;
  PetscCall(fvp_course_conclude(&run.course, best->solution));
  if (!run.course.reasons) return 0;
  return fvp_text_format(shortfall, "the accuracy %.3g is not met: %s", aims->accuracy,
                         run.course.reasons);
}
