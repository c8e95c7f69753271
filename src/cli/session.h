/* One run of the program: its options, its clock, and what it tells the user on standard error.
 * Only rank 0 prints, so every rank may make these calls. None is collective. */
#pragma once

#include "base/notes.h"
#include "cli/options/options.h"

typedef enum {
  FVP_PHASE_START, /* MPI, PETSc and the case */
  FVP_PHASE_READ,  /* reading or generating cells */
  FVP_PHASE_MESH,  /* partitioning, faces and geometry */
  FVP_PHASE_PROBLEM,
  FVP_PHASE_SETUP, /* stencils, matrix and preconditioner */
  FVP_PHASE_SOLVE,
  FVP_PHASE_QUALITY,
  FVP_PHASE_OUTPUT,
  FVP_N_PHASES
} FvpPhase;

extern const char *const fvp_phase_names[FVP_N_PHASES];

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const FvpOptions *options;

  FvpPhase phase;
  double seconds[FVP_N_PHASES]; /* spent in each phase that has ended, since the last lap */
  double started, lap_started, phase_started, last_residual;
  double start_memory; /* the peak once MPI and PETSc had started */
  const char *subject; /* borrowed; opens each line of progress, or NULL */

  char *petsc_options; /* all that PETSc was given at its start, from files too */
  FvpNotes notes;      /* those printed so far */
} FvpSession;

/* Seconds from an arbitrary origin. */
double fvp_session_clock(void);

/* The most bytes that this rank has held in memory so far. */
double fvp_session_peak_memory(void);

/* Ends the current phase and begins another, which a long run announces. */
void fvp_session_enter(FvpSession *session, FvpPhase phase);

/* Sets the phases' times and the total back to zero, for a command that makes several solves. */
void fvp_session_lap(FvpSession *session);

/* An FvpMonitor whose context is the session: a long run shows its residual. */
void fvp_session_monitor(PetscInt iteration, PetscReal residual, void *context);

/* Prints and keeps those of the notes that have not been printed yet. */
PetscErrorCode fvp_session_tell(FvpSession *session, const FvpNotes *notes);
PetscErrorCode fvp_session_note(FvpSession *session, FvpSeverity severity, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(3, 4);
