/* Runs: the program's commands, with the caller's options and inputs. */
#include "api/handles.h"
#include "base/text.h"
#include "io/earlier.h"
#include "io/safe_file.h"
#include "run/commands/commands.h"
#include "run/option_table.h"
#include "run/petsc_options.h"

struct FvpoissonRun {
  Fvpoisson *library;
  MPI_Comm comm; /* a duplicate of the caller's */
  FvpOptions options;
  PetscOptions petsc_options;
  FvpGiven given;
  FvpoissonProblem *problem; /* whose case `given` borrows, or NULL */

  FvpSession session; /* of the last execution */
  long n_changes;     /* the problem's, at that time */
  FvpoissonMesh mesh; /* a view of the session's */
  char *json, *summary;
};

static void forget_results(FvpoissonRun *run) {
  fvp_session_clear(&run->session);
  fvp_memory_release(&run->json);
  fvp_memory_release(&run->summary);
  run->mesh.mesh = NULL;
}

void fvpoisson_run_destroy(FvpoissonRun **run) {
  if (!run || !*run) return;
  FVP_SCOPED FvpoissonRun *old = FVP_TAKE(run);

  forget_results(old);
  fvp_given_clear(&old->given);
  fvp_options_clear(&old->options);
  PetscOptionsDestroy(&old->petsc_options);
  if (old->comm != MPI_COMM_NULL) MPI_Comm_free(&old->comm);
}

static PetscErrorCode create(Fvpoisson *library, MPI_Comm comm, const char *command,
                             FvpoissonRun **run) {
  FVP_OWNED(fvpoisson_run_destroy) FvpoissonRun *made = NULL;
  const FvpCommandEntry *entry = fvp_commands;

  FVP_API_REQUIRE(command);
  FVP_API_REQUIRE(run);
  FVP_REQUIRE(comm != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL");
  while (entry->name && strcmp(entry->name, command) != 0) entry++;
  FVP_REQUIRE(entry->name, "there is no command \"%s\"", command);
  FVP_ALLOC(1, &made);
  *made =
      (FvpoissonRun){.library = library, .comm = MPI_COMM_NULL, .options = fvp_options_default()};
  made->options.command = entry->command;
  made->options.output = "none";
  PetscCallMPI(MPI_Comm_dup(comm, &made->comm));
  PetscCall(PetscOptionsCreate(&made->petsc_options));
  *run = FVP_TAKE(&made);
  return 0;
}

FvpoissonStatus fvpoisson_run_create(Fvpoisson *library, MPI_Comm comm, const char *command,
                                     FvpoissonRun **run) {
  return FVP_API_CALL(library, create(library, comm, command, run));
}

static void forget_case(FvpoissonRun *run) {
  fvp_memory_release(&run->given.case_text);
  run->given.spec = NULL;
  run->problem = NULL;
}

/* A refused option leaves the others as they were. */
static PetscErrorCode set(FvpoissonRun *run, const char *name, const char *value) {
  FvpOptions *options = &run->options;
  const PetscInt64 given = options->given;

  FVP_API_REQUIRE(name);
  if (*name == '-' && !fvp_option_find(name + 1))
    return PetscOptionsSetValue(run->petsc_options, name, value);
  if (fvp_petsc_owns_option(name)) {
    FVP_SCOPED char *dashed = NULL;
    PetscCall(fvp_text_format(&dashed, "-%s", name));
    return PetscOptionsSetValue(run->petsc_options, dashed, value);
  }
  name += *name == '-';
  PetscCall(fvp_options_set(options, name, value));
  if (*options->mistake) {
    char mistake[FVP_MESSAGE_SIZE];
    snprintf(mistake, sizeof mistake, "%s", options->mistake);
    *options->mistake = 0;
    options->given = given;
    FVP_FAIL(FVP_ERR_INPUT, "%s", mistake);
  }
  if (!strcmp(name, "case")) forget_case(run);
  if (!strcmp(name, "mesh")) run->given.mesh = NULL;
  return 0;
}

FvpoissonStatus fvpoisson_run_set(FvpoissonRun *run, const char *name, const char *value) {
  return FVP_API_METHOD(run, set(run, name, value));
}

static PetscErrorCode set_case_text(FvpoissonRun *run, const char *name, const char *text) {
  FVP_API_REQUIRE(name);
  FVP_API_REQUIRE(text);
  PetscCall(set(run, "case", name));
  return fvp_text_format(&run->given.case_text, "%s", text);
}

FvpoissonStatus fvpoisson_run_set_case_text(FvpoissonRun *run, const char *name, const char *text) {
  return FVP_API_METHOD(run, set_case_text(run, name, text));
}

static PetscErrorCode set_problem(FvpoissonRun *run, FvpoissonProblem *problem) {
  FVP_API_REQUIRE(problem);
  forget_results(run);
  PetscCall(set(run, "case", problem->spec->name));
  run->problem = problem;
  run->given.spec = problem->spec;
  return 0;
}

FvpoissonStatus fvpoisson_run_set_problem(FvpoissonRun *run, FvpoissonProblem *problem) {
  return FVP_API_METHOD(run, set_problem(run, problem));
}

static PetscErrorCode set_mesh(FvpoissonRun *run, const FvpoissonMesh *mesh) {
  int likeness;

  FVP_API_REQUIRE(mesh);
  FVP_REQUIRE(mesh != &run->mesh, "a run cannot take its own mesh, which it is about to replace");
  PetscCallMPI(MPI_Comm_compare(run->comm, mesh->comm, &likeness));
  FVP_REQUIRE(likeness == MPI_CONGRUENT, "the mesh and the run are on different ranks");
  PetscCall(set(run, "mesh", fvp_given_mesh_name));
  run->given.mesh = mesh->mesh;
  return 0;
}

FvpoissonStatus fvpoisson_run_set_mesh(FvpoissonRun *run, const FvpoissonMesh *mesh) {
  return FVP_API_METHOD(run, set_mesh(run, mesh));
}

static PetscErrorCode set_field(FvpoissonRun *run, const char *name, int64_t n_values,
                                const double *values) {
  PetscCall(fvp_api_check_data(name, n_values, values));
  return fvp_given_set_field(&run->given, name, (PetscInt)n_values, values);
}

FvpoissonStatus fvpoisson_run_set_field(FvpoissonRun *run, const char *name, int64_t n_values,
                                        const double *values) {
  return FVP_API_METHOD(run, set_field(run, name, n_values, values));
}

static PetscErrorCode execute(FvpoissonRun *run) {
  FvpSession *session = &run->session;

  forget_results(run);
  *session = (FvpSession){.comm = run->comm,
                          .options = &run->options,
                          .given = &run->given,
                          .journal = fvp_journal_open(fvp_api_listener(run->library))};
  PetscCallMPI(MPI_Comm_rank(run->comm, &session->rank));
  PetscCall(fvp_petsc_list_options(run->petsc_options, &session->petsc_options));
  if (run->problem) {
    /* Parameters and fields may change under a solver that has the same problem. */
    if (run->options.sets.n_texts || run->given.n_fields)
      fvp_api_note_change(run->problem, PETSC_TRUE);
    run->n_changes = run->problem->n_changes;
  }
  fvp_options_check(&run->options);
  PetscCall(PetscOptionsPush(run->petsc_options));
  const PetscErrorCode code = fvp_command_run(session);
  PetscCall(PetscOptionsPop());
  *run->options.mistake = 0;
  fvp_event_end(&session->journal.event);
  run->mesh = (FvpoissonMesh){run->library, run->comm, session->mesh};
  return fvp_api_explain(run->petsc_options, code);
}

FvpoissonStatus fvpoisson_run_execute(FvpoissonRun *run) {
  return FVP_API_METHOD(run, execute(run));
}

/* These two keep the message and the notes of the execution, so they do not enter the library. */
const char *fvpoisson_run_json(FvpoissonRun *run) {
  if (!run || !run->session.json) return "";
  return run->json || !fvp_json_render(run->session.json, &run->json) ? run->json : "";
}

const char *fvpoisson_run_summary(FvpoissonRun *run) {
  if (!run || !run->session.summary.text) return "";
  return run->summary || !fvp_table_render(&run->session.summary, &run->summary) ? run->summary
                                                                                 : "";
}

static PetscErrorCode result(const FvpoissonRun *run, const char *path, double *value) {
  FVP_API_REQUIRE(path);
  FVP_API_REQUIRE(value);
  FVP_REQUIRE(run->session.json, "there are no results: the run has not been executed to its end");
  return fvp_json_read(run->session.json, path, value);
}

FvpoissonStatus fvpoisson_run_result(const FvpoissonRun *run, const char *path, double *value) {
  return FVP_API_METHOD(run, result(run, path, value));
}

const FvpoissonMesh *fvpoisson_run_mesh(const FvpoissonRun *run) {
  return run && run->mesh.mesh ? &run->mesh : NULL;
}

static PetscErrorCode last_solve(const FvpoissonRun *run, FvpRun *solve) {
  const FvpSession *session = &run->session;

  PetscCall(fvp_api_require_converged(session->solution));
  FVP_REQUIRE(!run->problem || run->n_changes == run->problem->n_changes,
              "the problem has changed since the solve");
  *solve = fvp_session_last_solve(session);
  return 0;
}

static PetscErrorCode copy_field(const FvpoissonRun *run, const char *name, FvpoissonLayout layout,
                                 double *values) {
  FvpRun solve;

  PetscCall(last_solve(run, &solve));
  return fvp_api_copy_field(&solve, name, layout, values);
}

FvpoissonStatus fvpoisson_run_field(const FvpoissonRun *run, const char *name,
                                    FvpoissonLayout layout, double *values) {
  return FVP_API_METHOD(run, copy_field(run, name, layout, values));
}

static PetscErrorCode write_json(FvpoissonRun *run, const char *path) {
  const FvpCase *spec = run->session.spec;

  FVP_REQUIRE(run->session.json, "there are no results: the run has not been executed to its end");
  if (run->session.rank) return 0;
  PetscCall(fvp_earlier_check(path, FVP_FILE_JSON, 1, (const char *[]){spec ? spec->path : NULL}));
  PetscCall(fvp_json_render(run->session.json, &run->json));
  return fvp_safe_file_save_text(path, run->json);
}

static PetscErrorCode write_file(FvpoissonRun *run, const char *path) {
  FvpRun solve;

  FVP_API_REQUIRE(path);
  if (fvp_text_has_extension(path, ".json"))
    return fvp_error_agree(run->comm, write_json(run, path));
  PetscCall(last_solve(run, &solve));
  return fvp_api_write(run->library, &solve, path);
}

FvpoissonStatus fvpoisson_run_write(FvpoissonRun *run, const char *path) {
  return FVP_API_METHOD(run, write_file(run, path));
}
