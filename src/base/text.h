/* Strings, for messages and for names. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* Replaces `*text` (NULL or allocated) with a formatted string. The caller frees it. */
PetscErrorCode fvp_text_format(char **text, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Appends to `*text`, which may be NULL. */
PetscErrorCode fvp_text_append(char **text, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Appends `word` to `*text` as one word of a shell command. */
PetscErrorCode fvp_text_append_quoted(char **text, const char *word);

/* In any letter case; `extension` has its dot. */
PetscBool fvp_text_has_extension(const char *path, const char *extension);

/* The length of the well-formed UTF-8 sequence at `text`, or 0. It reads at most `n_left` bytes,
 * and none past a zero. `letter` is NULL, or gets the code point. */
size_t fvp_text_read_letter(const char *text, size_t n_left, uint32_t *letter);

PetscBool fvp_text_is_utf8(const char *bytes, size_t size);

/* Replaces `*text` (NULL or allocated) with a word in UTF-8. A word that is not UTF-8 already is
 * taken for Windows-1252, which includes Latin-1. */
PetscErrorCode fvp_text_decode_word(const char *bytes, size_t size, char **text);

/* A whole file in UTF-8, without byte-order marks, which the caller frees; NULL if it is not text.
 * It may be UTF-8, UTF-16 or UTF-32. Bytes that are not valid UTF-8 are taken for Windows-1252, and
 * `guessed_line` gets the first line, from 1, with such a byte before any #; else 0. */
PetscErrorCode fvp_text_decode_file(const char *bytes, size_t size, char **text,
                                    size_t *guessed_line);

/* strtod() as under the C locale, whichever the host program has set. `end` may be NULL. */
double fvp_text_to_real(const char *text, char **end);

/* The name that `word` is most likely a misspelling of, or NULL if none is close. */
const char *fvp_text_nearest(const char *word, PetscInt n_names, const char *const *names);

/* Appends "a, b, c and 7 more; did you mean "b"?" to `*text`, in about 500 bytes at most. */
PetscErrorCode fvp_text_list_choices(char **text, const char *word, PetscInt n_names,
                                     const char *const *names);
