#include "base/notes.h"

#include <stdarg.h>

PetscErrorCode fvp_notes_add(FvpNotes *notes, FvpSeverity severity, const char *format, ...) {
  char *text;
  va_list values;

  FVP_RESIZE(notes->n_notes + 1, &notes->notes);
  va_start(values, format);
  const int length = vasprintf(&text, format, values);
  va_end(values);
  if (length < 0) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  notes->notes[notes->n_notes++] = (FvpNote){severity, text, format};
  return 0;
}

PetscErrorCode fvp_notes_keep(FvpNotes *notes, FvpNote note) {
  PetscCall(fvp_notes_add(notes, note.severity, "%s", note.text));
  notes->notes[notes->n_notes - 1].format = note.format;
  return 0;
}

PetscErrorCode fvp_notes_copy(FvpNotes *notes, const FvpNotes *more) {
  for (PetscInt i = 0; i < more->n_notes; i++) PetscCall(fvp_notes_keep(notes, more->notes[i]));
  return 0;
}

void fvp_notes_clear(FvpNotes *notes) {
  for (PetscInt i = 0; i < notes->n_notes; i++) free(notes->notes[i].text);
  free(notes->notes);
  *notes = (FvpNotes){0};
}
