/* Starting and stopping, and carrying errors and notes to the caller. */
#include "api/handles.h"
#include "base/launch.h"
#include "base/text.h"
#include "run/petsc_options.h"

const char *fvpoisson_version(void) {
  return FVP_VERSION;
}

static void stop_mpi(void) {
  int stopped = 1;
  if (!MPI_Finalized(&stopped) && !stopped) MPI_Finalize();
}

/* MPI can start only once, so it is left running for a later fvpoisson_open(). */
static PetscBool start_mpi(void) {
  int started, stopped;

  if (MPI_Initialized(&started) || MPI_Finalized(&stopped) || stopped) return PETSC_FALSE;
  return started || (fvp_launch_start_mpi() && !atexit(stop_mpi));
}

/* With this rank for its whole world, PETSc does not wait for ranks that never use the library. */
static PetscErrorCode start_petsc(void) {
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  PetscCall(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
  return PetscInitializeNoArguments();
}

FvpoissonStatus fvpoisson_open(Fvpoisson **library) {
  if (!library) return FVPOISSON_BAD_INPUT;
  FVP_SCOPED Fvpoisson *made = calloc(1, sizeof *made);

  *library = NULL;
  if (!made || !(made->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0))) return FVPOISSON_FAILED;
  made->host = uselocale(made->plain);
  made->started_petsc = !PetscInitializeCalled;
  const PetscBool failed = !start_mpi() || (made->started_petsc && start_petsc()) ||
                           PetscOptionsCreate(&made->no_options);
  uselocale(made->host);
  if (failed) {
    freelocale(made->plain);
    return FVPOISSON_FAILED;
  }
  *library = FVP_TAKE(&made);
  return FVPOISSON_OK;
}

FvpoissonStatus fvpoisson_close(Fvpoisson **library) {
  if (!library || !*library) return FVPOISSON_OK;
  FVP_SCOPED Fvpoisson *old = FVP_TAKE(library);
  int stopped = 1;

  free(old->notes);
  freelocale(old->plain);
  if (PetscOptionsDestroy(&old->no_options)) return FVPOISSON_FAILED;
  if (!old->started_petsc || !PetscInitializeCalled) return FVPOISSON_OK;
  if (MPI_Finalized(&stopped) || stopped || PetscFinalize()) return FVPOISSON_FAILED;
  PETSC_COMM_WORLD = MPI_COMM_NULL;
  return FVPOISSON_OK;
}

const char *fvpoisson_message(const Fvpoisson *library) {
  return library ? library->message : "the library is not open";
}

const char *fvpoisson_notes(const Fvpoisson *library) {
  return library && library->notes ? library->notes : "";
}

PetscBool fvp_api_enter(Fvpoisson *library) {
  if (!library) return PETSC_FALSE;
  fvp_memory_release(&library->notes);
  snprintf(library->message, sizeof library->message, "PETSc has been stopped");
  if (!PetscInitializeCalled || PetscPushErrorHandler(PetscReturnErrorHandler, NULL) ||
      PetscOptionsPush(library->no_options))
    return PETSC_FALSE;
  if (!library->depth++) library->host = uselocale(library->plain);
  return PETSC_TRUE;
}

FvpoissonStatus fvp_api_leave(Fvpoisson *library, PetscErrorCode code) {
  snprintf(library->message, sizeof library->message, "%s", code ? fvp_error_message() : "");
  if (!--library->depth) uselocale(library->host);
  if (PetscOptionsPop() || PetscPopErrorHandler()) return FVPOISSON_FAILED;
  return (FvpoissonStatus)fvp_error_exit_status(code);
}

void fvpoisson_set_listener(Fvpoisson *library,
                            void (*hear)(FvpoissonNews news, const char *text, void *context),
                            void *context) {
  if (!library) return;
  library->hear = hear;
  library->hear_context = context;
}

void fvpoisson_set_interrupt(Fvpoisson *library, int (*stop)(void *context), void *context) {
  if (!library) return;
  library->stop = stop;
  library->stop_context = context;
}

_Static_assert((int)FVPOISSON_NOTICE == FVP_NEWS_NOTICE &&
                   (int)FVPOISSON_WARNING == FVP_NEWS_WARNING &&
                   (int)FVPOISSON_PROGRESS == FVP_NEWS_PROGRESS &&
                   (int)FVPOISSON_STEP == FVP_NEWS_STEP,
               "news is passed on as it is");

/* If memory runs out the note is lost here, and the call's next allocation fails. */
static void hear(FvpNews news, const char *text, void *context) {
  Fvpoisson *library = context;

  if (news == FVP_NEWS_NOTICE || news == FVP_NEWS_WARNING)
    (void)fvp_text_append(&library->notes, "%s: %s\n",
                          news == FVP_NEWS_WARNING ? "warning" : "notice", text);
  if (library->hear) library->hear((FvpoissonNews)news, text, library->hear_context);
}

static int interrupted(void *context) {
  const Fvpoisson *library = context;
  return library->stop && library->stop(library->stop_context);
}

FvpListener fvp_api_listener(Fvpoisson *library) {
  return (FvpListener){hear, library->stop ? interrupted : NULL, library};
}

PetscErrorCode fvp_api_tell(Fvpoisson *library, const FvpNotes *notes) {
  FVP_OWNED(fvp_journal_clear) FvpJournal journal = fvp_journal_open(fvp_api_listener(library));
  return fvp_journal_tell(&journal, notes);
}

PetscErrorCode fvp_api_explain(PetscOptions options, PetscErrorCode code) {
  FVP_SCOPED char *given = NULL;
  char message[FVP_MESSAGE_SIZE];

  if (!code) return 0;
  PetscCall(fvp_petsc_list_options(options, &given));
  const PetscErrorCode explained = fvp_petsc_explain(given, code, message);
  FVP_FAIL(explained, "%s", message);
}
