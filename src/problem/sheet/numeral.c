#include "problem/sheet/numeral.h"

#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"

enum { LONGEST_NUMERAL = 80 };

/* Copies the text with one byte for each sign, and _ for every blank mark between thousands. */
static void simplify(const char *text, size_t length, char *plain) {
  static const char *const pairs[][2] = {{"\u2212", "-"}, {"\u2013", "-"}, {" ", "_"},
                                         {"\u00a0", "_"}, {"\u202f", "_"}, {"\u2009", "_"},
                                         {"'", "_"},      {"\u2019", "_"}, {"E", "e"},
                                         {"D", "e"},      {"d", "e"}};

  for (size_t i = 0; i < length; plain++) {
    *plain = text[i++];
    if (*plain >= '+' && *plain <= '9') continue;
    for (size_t p = 0; p < sizeof pairs / sizeof *pairs; p++) {
      const size_t n = strlen(pairs[p][0]);
      if (i - 1 + n > length || memcmp(text + i - 1, pairs[p][0], n) != 0) continue;
      *plain = *pairs[p][1];
      i += n - 1;
      break;
    }
  }
  *plain = '\0';
}

/* The end of a whole number in groups of three, such as 1,234,567; `start` if it is none. */
static const char *skip_groups(const char *start) {
  const size_t n_leading = strspn(start, DIGITS);
  const char *end = start + n_leading, mark = *end;

  if (n_leading < 1 || n_leading > 3 || *start == '0' || !mark || !strchr(".,_", mark))
    return start;
  while (*end == mark && strspn(end + 1, DIGITS) == 3) end += 4;
  return end > start + n_leading ? end : start;
}

/* Sets the marks, and returns where the decimal mark is or would be. */
static const char *find_marks(const char *start, FvpNumeral *numeral) {
  const char *plain_end = start + strspn(start, DIGITS), *end = skip_groups(start);
  const char mark = *plain_end;

  if (end == plain_end + 4 && mark != '_' && *end != '.' && *end != ',') {
    if (*end != 'e' && *end != '%' && *end != '_') numeral->doubtful = mark;
    end = start;
  }
  if (end == start)
    end = plain_end;
  else if (mark != '_')
    numeral->decimal = mark == '.' ? ',' : '.';
  if (!numeral->doubtful && !numeral->decimal && (*end == '.' || *end == ','))
    numeral->decimal = *end;
  return end;
}

PetscBool fvp_numeral_read(const char *text, size_t length, FvpNumeral *numeral) {
  char plain[LONGEST_NUMERAL + 1], bare[LONGEST_NUMERAL + 1], *out = bare, *rest;

  *numeral = (FvpNumeral){0};
  if (length > LONGEST_NUMERAL) return PETSC_FALSE;
  simplify(text, length, plain);
  const char *in = plain + (*plain == '_'); /* spreadsheets mark text with a leading ' */
  if (*in == '+' || *in == '-') *out++ = *in++;
  if (!*in || !strchr(DIGITS ".,", *in)) return PETSC_FALSE;
  for (const char *point = find_marks(in, numeral); in < point; in++)
    if (strchr(DIGITS, *in)) *out++ = *in;
  if (*in && (*in == numeral->decimal || *in == numeral->doubtful)) {
    *out++ = '.';
    in++;
  }
  if (*in && !strchr(DIGITS "e_%", *in)) return PETSC_FALSE;
  memcpy(out, in, strlen(in) + 1);
  numeral->value = fvp_text_to_real(bare, &rest);
  if (rest == bare) return PETSC_FALSE;
  if (strcmp(rest + (*rest == '_'), "%") != 0) return !*rest;
  numeral->value /= 100;
  return PETSC_TRUE;
}
