#include "problem/case/encoding.h"

#include "base/text.h"

PetscErrorCode fvp_encoding_decode(const char *path, const char *bytes, size_t size,
                                   FvpNotes *notes, char **text) {
  size_t guessed_line;

  PetscCall(fvp_text_decode_file(bytes, size, text, &guessed_line));
  FVP_REQUIRE(*text, "%s is not a text file; a case is written in YAML or JSON", path);
  if (!guessed_line) return 0;
  return fvp_notes_add(notes, FVP_WARNING, "%s:%zu: this is not UTF-8, and is read as Windows-1252",
                       path, guessed_line);
}
