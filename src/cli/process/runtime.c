#include "cli/process/runtime.h"

#include <limits.h>
#include <time.h>

#include "base/launch.h"
#include "cli/process/allocator.h"
#include "run/petsc_options.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

/* In seconds: how long a failed rank waits for the others, and then for word of a lower one. */
static const double patience = 5, election = 0.5;

PetscBool fvp_runtime_start_mpi(FvpSession *session, MPI_Comm *ending) {
  session->comm = MPI_COMM_WORLD;
  if (fvp_launch_start_mpi() && !MPI_Comm_rank(MPI_COMM_WORLD, &session->rank) &&
      !MPI_Comm_dup(MPI_COMM_WORLD, ending))
    return PETSC_TRUE;
  fprintf(stderr, "fvpoisson: error: MPI did not start\n");
  return PETSC_FALSE;
}

PetscErrorCode fvp_runtime_start_petsc(FvpSession *session) {
  int n_words = (int)session->options->petsc_words.n_texts;
  char **words = session->options->petsc_words.texts;

  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  PetscCall(fvp_allocator_install(n_words, words));
  PetscCall(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
  PetscCall(PetscInitialize(&n_words, &words, NULL, NULL));
  PetscCall(PetscOptionsClearValue(NULL, "-no_signal_handler"));
  PetscCall(fvp_petsc_list_options(NULL, &session->petsc_options));
  session->journal.start_memory = fvp_peak_memory();
  return 0;
}

static void print_failure(PetscErrorCode code, const char *message) {
  const char *generic = NULL;

  if (code == PETSC_ERR_MEM && !strstr(message, "memory")) message = "out of memory";
  if (!message[strspn(message, " ")] && !PetscErrorMessage(code, &generic, NULL) && generic)
    message = generic;
  fflush(stdout);
  fprintf(stderr, "fvpoisson: error: %s\n", message);
}

static PetscBool completes_within(MPI_Request *request, double seconds) {
  const struct timespec pause = {.tv_nsec = 1000000};
  const double deadline = fvp_clock() + seconds;
  int done = 0;

  while (!MPI_Test(request, &done, MPI_STATUS_IGNORE) && !done && fvp_clock() < deadline)
    nanosleep(&pause, NULL);
  return done != 0;
}

/* Each stranded rank silences those above it, so that only the lowest speaks. */
_Noreturn static void abort_stranded(MPI_Comm comm, PetscErrorCode code, const char *message) {
  MPI_Request request;
  int rank = 0, size = 1;

  if (!MPI_Comm_rank(comm, &rank) && !MPI_Comm_size(comm, &size))
    for (int other = rank + 1; other < size; other++)
      if (!MPI_Isend(NULL, 0, MPI_BYTE, other, 0, comm, &request)) MPI_Request_free(&request);
  if (MPI_Irecv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, comm, &request) ||
      !completes_within(&request, election))
    print_failure(code, message);
  else
    nanosleep(&(struct timespec){.tv_sec = (time_t)patience}, NULL);
  fvp_launch_abort(fvp_error_exit_status(code));
}

/* Prints the failure of the lowest rank that has one, and returns its status on all. */
static int agree_on_status(MPI_Comm comm, PetscErrorCode code, const char *message) {
  struct {
    int rank, status;
  } mine = {0, fvp_error_exit_status(code)}, first;
  MPI_Request request;

  if (MPI_Comm_rank(comm, &mine.rank)) abort_stranded(comm, PETSC_ERR_MPI, message);
  if (!code) mine.rank = INT_MAX;
  if (MPI_Iallreduce(&mine, &first, 1, MPI_2INT, MPI_MINLOC, comm, &request) ||
      (code && !completes_within(&request, patience)) || MPI_Wait(&request, MPI_STATUS_IGNORE))
    abort_stranded(comm, code ? code : PETSC_ERR_MPI, message);
  if (code && first.rank == mine.rank) print_failure(code, message);
  return first.status;
}

/* mpirun adds a dozen lines to a plain non-zero exit, and none to a quiet abort. */
static void abort_together(MPI_Comm comm, int status) {
  int rank;

#ifdef __SANITIZE_ADDRESS__
  __lsan_do_leak_check(); /* an abort skips the check at exit */
#endif
  if (MPI_Barrier(comm) || MPI_Comm_rank(comm, &rank) || !rank) fvp_launch_abort(status);
  nanosleep(&(struct timespec){.tv_sec = (time_t)patience}, NULL);
  fvp_launch_abort(status);
}

int fvp_runtime_stop(MPI_Comm *ending, PetscErrorCode code, const char *message) {
  int status = agree_on_status(*ending, code, message);

  if (PetscInitializeCalled) {
    /* What fails here is an option such as -log_view, whose file cannot be written. */
    code = PetscFinalize();
    if (!status) status = agree_on_status(*ending, code, fvp_error_message());
  }
  fflush(stdout);
  if (status && getenv("OMPI_COMM_WORLD_SIZE")) abort_together(*ending, status);
  if (MPI_Comm_free(ending) || MPI_Finalize()) return status ? status : 1;
  return status;
}
