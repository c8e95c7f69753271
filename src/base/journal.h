/* What a run tells its user as it goes: its phases and their times, lines of progress, and notes.
 * Nothing here prints. The journal passes each on to a listener, which is the program's terminal or
 * a library's host, and asks the listener whether the user wants to stop.
 *
 * Every call accepts a NULL journal, and then does nothing. Only fvp_journal_poll() is collective;
 * rank 0 is the one that is heard. */
#pragma once

#include "base/event.h"
#include "base/notes.h"

typedef enum {
  FVP_PHASE_START, /* MPI, PETSc and the case */
  FVP_PHASE_READ,  /* reading or generating cells */
  FVP_PHASE_MESH,  /* partitioning, faces and geometry */
  FVP_PHASE_PROBLEM,
  FVP_PHASE_SETUP, /* stencils, matrix and preconditioner */
  FVP_PHASE_SOLVE,
  FVP_PHASE_BANDS,
  FVP_PHASE_REFINE,
  FVP_PHASE_QUALITY,
  FVP_PHASE_OUTPUT,
  FVP_N_PHASES
} FvpPhase;

extern const char *const fvp_phase_names[FVP_N_PHASES];

typedef enum {
  FVP_NEWS_NOTICE,
  FVP_NEWS_WARNING,
  FVP_NEWS_PROGRESS, /* that a long run is alive */
  FVP_NEWS_STEP      /* a finished step, such as one mesh of an adaptive run */
} FvpNews;

/* Either function may be NULL. `interrupted` must be NULL on all ranks or on none. */
typedef struct {
  void (*hear)(FvpNews news, const char *text, void *context);
  int (*interrupted)(void *context);
  void *context;
} FvpListener;

typedef struct {
  FvpListener listener;
  const char *subject; /* borrowed; opens each line of progress, or NULL */
  FvpNotes notes;      /* all that were told, once each */
  PetscBool refining;  /* a note of a kind that was told is then no news, whatever its counts */

  FvpPhase phase;
  unsigned entered; /* a bit for each phase so far; a return to one is announced sparingly */
  FvpEvent event;   /* the phase, in -log_view */
  double seconds[FVP_N_PHASES]; /* spent in each phase that has ended, since the last lap */
  double started, lap_started, phase_started, last_progress;
  double start_memory; /* the peak before the work began */
} FvpJournal;

/* Seconds from an arbitrary origin. */
double fvp_clock(void);

/* The most bytes that this rank has held in memory so far. */
double fvp_peak_memory(void);

/* A journal whose clock starts now. */
FvpJournal fvp_journal_open(FvpListener listener);
void fvp_journal_clear(FvpJournal *journal);

/* Ends the current phase and begins another, which a long run announces. */
void fvp_journal_enter(FvpJournal *journal, FvpPhase phase);

/* Sets the phases' times and the total back to zero, for a command that makes several solves. */
void fvp_journal_lap(FvpJournal *journal);

/* Call it as often as you like: a short run shows none, and a long one at most one a second. */
void fvp_journal_progress(FvpJournal *journal, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(2, 3);

/* A line that is always shown. */
void fvp_journal_step(FvpJournal *journal, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Passes on and keeps those of the notes that are new. */
PetscErrorCode fvp_journal_tell(FvpJournal *journal, const FvpNotes *notes);
PetscErrorCode fvp_journal_note(FvpJournal *journal, FvpSeverity severity, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(3, 4);

/* Fails with FVP_ERR_INTERRUPTED on all ranks if any rank's user wants to stop. Long loops call it
 * once a turn. Collective. */
PetscErrorCode fvp_journal_poll(const FvpJournal *journal, MPI_Comm comm);
