/* The scanner's words and messages. */
#include "io/read/scanner.h"

#include <stdarg.h>

enum { LONGEST_QUOTE = 32 };

static PetscErrorCode raise_at_mark(const FvpScanner *scanner, const char *message) {
  size_t line = 1;

  FVP_REQUIRE(!scanner->by_offset, "%s: byte %td: %s", scanner->path, scanner->mark - scanner->data,
              message);
  for (const char *c = scanner->data; c < scanner->mark && c + 1 < scanner->end; c++)
    line += c[0] == '\n' || (c[0] == '\r' && c[1] != '\n');
  FVP_FAIL(FVP_ERR_INPUT, "%s:%zu: %s", scanner->path, line, message);
}

void fvp_scanner_report(const FvpScanner *scanner, const char *format, ...) {
  char message[FVP_MESSAGE_SIZE];
  va_list values;

  va_start(values, format);
  vsnprintf(message, sizeof message, format, values);
  va_end(values);
  raise_at_mark(scanner, message);
}

PetscErrorCode fvp_scanner_refuse(const FvpScanner *scanner, const char *what) {
  char quote[LONGEST_QUOTE + 1] = "";
  const char *c = scanner->mark;

  FVP_SCAN_REQUIRE(scanner, c < scanner->end, "expected %s, but the file ends: it is truncated",
                   what);
  for (int i = 0; i < LONGEST_QUOTE && c < scanner->end && !fvp_scanner_is_blank(*c); i++, c++)
    quote[i] = (char)(*c > ' ' && *c <= '~' ? *c : '?');
  FVP_SCAN_FAIL(scanner, "expected %s, but found \"%s\"", what, quote);
}

static PetscBool starts_comment(const FvpScanner *scanner, const char *c) {
  return scanner->comments && c[0] == '/' && (c[1] == '/' || c[1] == '*');
}

static const char *line_end(const FvpScanner *scanner, const char *c) {
  while (c < scanner->end && *c != '\n' && *c != '\r') c++;
  return c;
}

static const char *comment_end(const FvpScanner *scanner, const char *c) {
  if (c[1] == '/') return line_end(scanner, c);
  for (c += 2; c < scanner->end; c++)
    if (c[0] == '*' && c[1] == '/') return c + 2;
  return scanner->end;
}

int fvp_scanner_peek(FvpScanner *scanner) {
  const char *c = scanner->at;

  for (;; c = comment_end(scanner, c)) {
    while (fvp_scanner_is_blank(*c)) c++;
    if (!starts_comment(scanner, c)) break;
  }
  scanner->at = scanner->mark = c;
  return c < scanner->end ? (unsigned char)*c : EOF;
}

FvpWord fvp_scanner_word(FvpScanner *scanner) {
  if (fvp_scanner_peek(scanner) != EOF && !fvp_scanner_ends_word(*scanner->at++))
    while (!fvp_scanner_ends_word(*scanner->at) && !starts_comment(scanner, scanner->at))
      scanner->at++;
  return (FvpWord){scanner->mark, (size_t)(scanner->at - scanner->mark)};
}

FvpWord fvp_scanner_line(FvpScanner *scanner) {
  const char *first = scanner->at, *end = line_end(scanner, first);

  scanner->at = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end < scanner->end);
  while (first < end && fvp_scanner_is_blank(*first)) first++;
  while (first < end && fvp_scanner_is_blank(end[-1])) end--;
  scanner->mark = first;
  return (FvpWord){first, (size_t)(end - first)};
}

PetscBool fvp_scanner_accept(FvpScanner *scanner, const char *word) {
  if (fvp_word_is(fvp_scanner_word(scanner), word)) return PETSC_TRUE;
  scanner->at = scanner->mark;
  return PETSC_FALSE;
}

PetscErrorCode fvp_scanner_expect(FvpScanner *scanner, const char *word) {
  char what[2 * LONGEST_QUOTE];

  if (fvp_scanner_accept(scanner, word)) return 0;
  snprintf(what, sizeof what, "\"%s\"", word);
  return fvp_scanner_refuse(scanner, what);
}
