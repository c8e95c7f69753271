/* Notices and warnings. The library prints nothing: each object keeps what the user should hear,
 * and the program prints rank 0's. So a note must be added on rank 0, or on all ranks. */
#pragma once

#include "base/memory.h"

typedef enum { FVP_NOTICE, FVP_WARNING } FvpSeverity;

typedef struct {
  FvpSeverity severity;
  char *text;
  const char *format; /* that made the text: a literal, which tells the note's kind */
} FvpNote;

/* All zeros is an empty list. */
typedef struct {
  PetscInt n_notes;
  FvpNote *notes; /* [n_notes] */
} FvpNotes;

PetscErrorCode fvp_notes_add(FvpNotes *notes, FvpSeverity severity, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(3, 4);
PetscErrorCode fvp_notes_keep(FvpNotes *notes, FvpNote note); /* copies its text */
PetscErrorCode fvp_notes_copy(FvpNotes *notes, const FvpNotes *more);
void fvp_notes_clear(FvpNotes *notes);
