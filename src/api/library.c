/* Starting and stopping, and carrying errors and notes to the caller. */
#include "api/handles.h"
#include "base/text.h"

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
  return started || (!MPI_Init(NULL, NULL) && !atexit(stop_mpi));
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

PetscErrorCode fvp_api_tell(Fvpoisson *library, const FvpNotes *notes) {
  for (PetscInt i = 0; i < notes->n_notes; i++)
    PetscCall(fvp_text_append(&library->notes, "%s: %s\n",
                              notes->notes[i].severity == FVP_WARNING ? "warning" : "notice",
                              notes->notes[i].text));
  return 0;
}
