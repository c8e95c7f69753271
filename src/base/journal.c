#include "base/journal.h"

#include <stdarg.h>
#include <sys/resource.h>
#include <time.h>

const char *const fvp_phase_names[FVP_N_PHASES] = {"start", "read",  "mesh",   "problem", "setup",
                                                   "solve", "bands", "refine", "quality", "output"};

static const struct {
  const char *event, *activity;
} phases[FVP_N_PHASES] = {
    {"FvpStart", "starting"},
    {"FvpRead", "loading the mesh"},
    {"FvpMesh", "finding faces and geometry"},
    {"FvpProblem", "evaluating the coefficients"},
    {"FvpSetUp", "building stencils and the preconditioner"},
    {"FvpSolve", "solving"},
    {"FvpBands", "estimating the error"},
    {"FvpRefine", "refining the mesh"},
    {"FvpQuality", "measuring the mesh"},
    {"FvpOutput", "writing"},
};

/* In seconds: a shorter run shows no progress, and a longer one shows it this often. */
static const double long_run = 2, progress_interval = 1;

double fvp_clock(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double fvp_peak_memory(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) ? NAN : 1024 * (double)usage.ru_maxrss;
}

FvpJournal fvp_journal_open(FvpListener listener) {
  const double now = fvp_clock();

  return (FvpJournal){.listener = listener,
                      .started = now,
                      .lap_started = now,
                      .phase_started = now,
                      .start_memory = fvp_peak_memory()};
}

void fvp_journal_clear(FvpJournal *journal) {
  if (!journal) return;
  fvp_event_end(&journal->event);
  fvp_notes_clear(&journal->notes);
}

static void pass_on(const FvpJournal *journal, FvpNews news, const char *text) {
  if (journal->listener.hear) journal->listener.hear(news, text, journal->listener.context);
}

static void show_progress(const FvpJournal *journal, const char *text) {
  const double elapsed = fvp_clock() - journal->started;
  const char *subject = journal->subject;
  char line[FVP_MESSAGE_SIZE];

  if (elapsed < long_run) return;
  snprintf(line, sizeof line, "[%6.1f s] %.400s%s%.400s", elapsed, subject ? subject : "",
           subject ? ": " : "", text);
  pass_on(journal, FVP_NEWS_PROGRESS, line);
}

void fvp_journal_enter(FvpJournal *journal, FvpPhase phase) {
  if (!journal) return;
  const double now = fvp_clock();
  const PetscBool announce =
      !(journal->entered >> phase & 1) || now - journal->last_progress >= progress_interval;

  journal->seconds[journal->phase] += now - journal->phase_started;
  journal->phase_started = now;
  if (phase == journal->phase) return;
  journal->phase = phase;
  fvp_event_end(&journal->event);
  journal->event = fvp_event_begin(phases[phase].event);
  if (!announce) return;
  if (journal->entered >> phase & 1) journal->last_progress = now;
  journal->entered |= 1U << phase;
  show_progress(journal, phases[phase].activity);
}

void fvp_journal_lap(FvpJournal *journal) {
  if (!journal) return;
  for (int phase = 0; phase < FVP_N_PHASES; phase++) journal->seconds[phase] = 0;
  journal->lap_started = journal->phase_started = fvp_clock();
}

/* Formats the variable arguments after `format` into the array `text`. */
#define FORMAT(text, format)                                                                       \
  do {                                                                                             \
    va_list values;                                                                                \
    va_start(values, format);                                                                      \
    vsnprintf(text, sizeof(text), format, values);                                                 \
    va_end(values);                                                                                \
  } while (0)

void fvp_journal_progress(FvpJournal *journal, const char *format, ...) {
  char text[FVP_MESSAGE_SIZE];

  if (!journal || fvp_clock() - journal->last_progress < progress_interval) return;
  journal->last_progress = fvp_clock();
  FORMAT(text, format);
  show_progress(journal, text);
}

void fvp_journal_step(FvpJournal *journal, const char *format, ...) {
  char text[FVP_MESSAGE_SIZE];

  if (!journal) return;
  journal->last_progress = fvp_clock();
  FORMAT(text, format);
  pass_on(journal, FVP_NEWS_STEP, text);
}

static PetscErrorCode tell_once(FvpJournal *journal, FvpNote note) {
  if (!journal) return 0;
  for (PetscInt i = 0; i < journal->notes.n_notes; i++) {
    const FvpNote *told = journal->notes.notes + i;
    if (!strcmp(told->text, note.text) || (journal->refining && told->format == note.format))
      return 0;
  }
  pass_on(journal, note.severity == FVP_WARNING ? FVP_NEWS_WARNING : FVP_NEWS_NOTICE, note.text);
  return fvp_notes_keep(&journal->notes, note);
}

PetscErrorCode fvp_journal_tell(FvpJournal *journal, const FvpNotes *notes) {
  for (PetscInt i = 0; i < notes->n_notes; i++) PetscCall(tell_once(journal, notes->notes[i]));
  return 0;
}

PetscErrorCode fvp_journal_note(FvpJournal *journal, FvpSeverity severity, const char *format,
                                ...) {
  char text[FVP_MESSAGE_SIZE];

  FORMAT(text, format);
  return tell_once(journal, (FvpNote){severity, text, format});
}

PetscErrorCode fvp_journal_poll(const FvpJournal *journal, MPI_Comm comm) {
  if (!journal || !journal->listener.interrupted) return 0;
  int stop = journal->listener.interrupted(journal->listener.context) != 0;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stop, 1, MPI_INT, MPI_LOR, comm));
  if (stop) FVP_FAIL(FVP_ERR_INTERRUPTED, "interrupted");
  return 0;
}
