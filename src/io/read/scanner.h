/* Reading words and numbers, as text or binary, from a file that is held in memory. Every refusal
 * names the file and the place of the last thing read. `what` completes "expected ...". */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/vector.h"

/* All zeros is safe to close. */
typedef struct {
  char *path;
  char *data;           /* the content, unpacked, with a 0 after it */
  const char *at, *end; /* what is left to read */
  const char *mark;     /* where the last thing read began */
  PetscBool binary;     /* numbers are raw bytes, for now */
  PetscBool swapped;    /* and not in this machine's order */
  PetscBool by_offset;  /* places are byte offsets, since the file has no lines */
  PetscBool comments;   /* C and C++ comments count as blank */
  PetscBool commas;     /* a comma ends a number */
} FvpScanner;

/* Borrowed from the scanner, and not terminated. */
typedef struct {
  const char *text;
  size_t length;
} FvpWord;

#define FVP_SCAN_FAIL(scanner, ...) return fvp_scanner_report(scanner, __VA_ARGS__), FVP_ERR_INPUT

#define FVP_SCAN_REQUIRE(scanner, condition, ...)                                                  \
  do {                                                                                             \
    if (PetscUnlikely(!(condition))) FVP_SCAN_FAIL(scanner, __VA_ARGS__);                          \
  } while (0)

/* Reads a whole file, which may be compressed with gzip, and turns UTF-16 into UTF-8. */
PetscErrorCode fvp_scanner_open(const char *path, FvpScanner *scanner);

/* Reads the start of a file as it is: enough to tell its format. */
PetscErrorCode fvp_scanner_open_head(const char *path, FvpScanner *scanner);
PetscBool fvp_scanner_is_gzip(size_t size, const void *bytes);

/* Takes a copy of bytes that are in memory already, as they are. */
PetscErrorCode fvp_scanner_open_bytes(const char *path, size_t size, const void *bytes,
                                      FvpScanner *scanner);
void fvp_scanner_close(FvpScanner *scanner);

/* Raises FVP_ERR_INPUT with the place before the message. */
void fvp_scanner_report(const FvpScanner *scanner, const char *format, ...)
    PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Refuses what stands at the mark, and quotes it. */
PetscErrorCode fvp_scanner_refuse(const FvpScanner *scanner, const char *what);

/* Skips blanks, and returns the next byte without reading it, or EOF. */
int fvp_scanner_peek(FvpScanner *scanner);

/* Reads up to a blank or one of (){};, or else that one character. Empty at the file's end. */
FvpWord fvp_scanner_word(FvpScanner *scanner);

/* Reads past the end of the line, and returns what stood before it, without outer blanks. */
FvpWord fvp_scanner_line(FvpScanner *scanner);

/* Reads `word` if that comes next; the second refuses anything else. */
PetscBool fvp_scanner_accept(FvpScanner *scanner, const char *word);
PetscErrorCode fvp_scanner_expect(FvpScanner *scanner, const char *word);

/* `width` is the size in binary, 4 or 8. A real is correctly rounded, and must be finite. */
PetscErrorCode fvp_scanner_integer(FvpScanner *scanner, int width, const char *what,
                                   int64_t *value);
PetscErrorCode fvp_scanner_real(FvpScanner *scanner, int width, const char *what, double *value);

/* Reads `dim` reals; any other coordinate is 0. */
PetscErrorCode fvp_scanner_point(FvpScanner *scanner, int width, int dim, FvpVector *point);

/* Reads an integer from `least` to `most`. */
PetscErrorCode fvp_scanner_index(FvpScanner *scanner, int width, const char *what, PetscInt least,
                                 PetscInt most, PetscInt *value);

/* Passes over numbers of any kind, finite or not. */
PetscErrorCode fvp_scanner_skip(FvpScanner *scanner, int width, const char *what, int64_t count);

/* Reads how many `things` follow, and refuses more than PetscInt holds, or than the rest of the
 * file can if each is at least `n_numbers` numbers long. */
PetscErrorCode fvp_scanner_count(FvpScanner *scanner, int width, const char *things, int n_numbers,
                                 PetscInt *count);

static inline PetscBool fvp_scanner_is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline PetscBool fvp_scanner_ends_word(char c) {
  return fvp_scanner_is_blank(c) || !c || c == '(' || c == ')' || c == '{' || c == '}' || c == ';';
}

static inline PetscBool fvp_word_is(FvpWord word, const char *text) {
  return word.length == strlen(text) && !memcmp(word.text, text, word.length);
}

static inline PetscBool fvp_word_has(FvpWord word, const char *text) {
  return memmem(word.text, word.length, text, strlen(text)) != NULL;
}
