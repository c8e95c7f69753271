/* Text as editors save it. */
#pragma once

#include "base/notes.h"

/* Turns a file's bytes into UTF-8 without a byte-order mark. They may be UTF-8, UTF-16 or UTF-32;
 * bytes that are not valid UTF-8 are taken as Windows-1252, with a warning unless they are in
 * comments. The caller frees the text. */
PetscErrorCode fvp_encoding_decode(const char *path, const char *bytes, size_t size,
                                   FvpNotes *notes, char **text);
