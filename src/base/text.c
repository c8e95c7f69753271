#include "base/text.h"

#include <ctype.h>
#include <locale.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 64, LONGEST_LIST = 500 };
enum { MOST_GROWTH = 3 }; /* bytes of UTF-8 for one byte in any encoding */
enum { BYTE_ORDER_MARK = 0xFEFF, DOS_END_OF_FILE = 0x1A };

static PetscErrorCode replace(char **text, const char *head, const char *format, va_list values) {
  char *tail, *whole;
  if (vasprintf(&tail, format, values) < 0) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  const int length = asprintf(&whole, "%s%s", head, tail);
  free(tail);
  if (length < 0) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  free(*text);
  *text = whole;
  return 0;
}

PetscErrorCode fvp_text_format(char **text, const char *format, ...) {
  va_list values;
  va_start(values, format);
  const PetscErrorCode code = replace(text, "", format, values);
  va_end(values);
  return code;
}

PetscErrorCode fvp_text_append(char **text, const char *format, ...) {
  va_list values;
  va_start(values, format);
  const PetscErrorCode code = replace(text, *text ? *text : "", format, values);
  va_end(values);
  return code;
}

PetscErrorCode fvp_text_append_quoted(char **text, const char *word) {
  if (*word && !strpbrk(word, " \t\r\n!\"#$&'()*;<>?[\\]^`{|}~"))
    return fvp_text_append(text, "%s", word);
  PetscCall(fvp_text_append(text, "'"));
  for (const char *quote; (quote = strchr(word, '\'')); word = quote + 1)
    PetscCall(fvp_text_append(text, "%.*s'\\''", (int)(quote - word), word));
  return fvp_text_append(text, "%s'", word);
}

PetscBool fvp_text_has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && !strcasecmp(dot, extension);
}

size_t fvp_text_read_letter(const char *text, size_t n_left, uint32_t *letter) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000}; /* by length */
  const unsigned char *bytes = (const unsigned char *)text;
  const size_t length = 1 + (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
  uint32_t code = length == 1 ? bytes[0] : bytes[0] & (0x7FU >> length);

  if ((bytes[0] & 0xC0) == 0x80 || bytes[0] >= 0xF8 || length > n_left) return 0;
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  const PetscBool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < least[length] || code > 0x10FFFF || surrogate) return 0;
  if (letter) *letter = code;
  return length;
}

PetscBool fvp_text_is_utf8(const char *bytes, size_t size) {
  for (size_t i = 0, length; i < size; i += length) {
    length = fvp_text_read_letter(bytes + i, size - i, NULL);
    if (!length) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

static uint32_t windows_letter(unsigned char byte) {
  static const uint16_t unlike_latin_1[32] = {
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  return byte >= 0x80 && byte < 0xA0 ? unlike_latin_1[byte - 0x80] : byte;
}

static char *put_letter(uint32_t letter, char *out) {
  static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
  const int n_more = (letter >= 0x80) + (letter >= 0x800) + (letter >= 0x10000);

  *out++ = (char)(leads[n_more] | letter >> 6 * n_more);
  for (int i = n_more - 1; i >= 0; i--) *out++ = (char)(0x80 | (letter >> 6 * i & 0x3F));
  return out;
}

PetscErrorCode fvp_text_decode_word(const char *bytes, size_t size, char **text) {
  const PetscBool utf8 = fvp_text_is_utf8(bytes, size);

  FVP_RESIZE(MOST_GROWTH * size + 1, text);
  char *out = *text;
  for (size_t i = 0; i < size; i++) {
    if (utf8)
      *out++ = bytes[i];
    else
      out = put_letter(windows_letter((unsigned char)bytes[i]), out);
  }
  *out = '\0';
  return 0;
}

typedef struct {
  size_t width; /* bytes in a code unit */
  PetscBool big_endian;
} Encoding;

/* Our files start with ASCII, so zero bytes show a wide encoding even where no mark does. */
static Encoding detect(const char *bytes, size_t size) {
  if (size >= 4 && !bytes[0] && !bytes[1]) return (Encoding){4, PETSC_TRUE};
  if (size >= 4 && !bytes[2] && !bytes[3]) return (Encoding){4, PETSC_FALSE};
  if (size >= 2 && (!bytes[0] || !memcmp(bytes, "\xFE\xFF", 2))) return (Encoding){2, PETSC_TRUE};
  if (size >= 2 && (!bytes[1] || !memcmp(bytes, "\xFF\xFE", 2))) return (Encoding){2, PETSC_FALSE};
  return (Encoding){1, PETSC_FALSE};
}

static uint32_t read_unit(Encoding encoding, const char *bytes) {
  uint32_t unit = 0;
  for (size_t i = 0; i < encoding.width; i++)
    unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}

/* As fvp_text_read_letter(), for UTF-16 and UTF-32. */
static size_t read_wide_letter(Encoding encoding, const char *bytes, size_t n_left,
                               uint32_t *letter) {
  if (n_left < encoding.width) return 0;
  *letter = read_unit(encoding, bytes);
  if (*letter < 0xD800 || *letter > 0xDFFF) return *letter <= 0x10FFFF ? encoding.width : 0;
  if (encoding.width != 2 || *letter > 0xDBFF || n_left < 4) return 0;
  const uint32_t second = read_unit(encoding, bytes + 2);
  *letter = 0x10000 + ((*letter & 0x3FF) << 10 | (second & 0x3FF));
  return second >= 0xDC00 && second <= 0xDFFF ? 4 : 0;
}

PetscErrorCode fvp_text_decode_file(const char *bytes, size_t size, char **text,
                                    size_t *guessed_line) {
  FVP_SCOPED char *decoded = NULL;
  const Encoding encoding = detect(bytes, size);
  PetscBool in_comment = PETSC_FALSE;

  *text = NULL;
  *guessed_line = 0;
  FVP_ALLOC(MOST_GROWTH * size + 1, &decoded);
  char *out = decoded;
  for (size_t i = 0, length, line = 1; i < size; i += length) {
    uint32_t letter = 0;
    length = encoding.width == 1 ? fvp_text_read_letter(bytes + i, size - i, &letter)
                                 : read_wide_letter(encoding, bytes + i, size - i, &letter);
    if (!length && encoding.width == 1) {
      letter = windows_letter((unsigned char)bytes[i]);
      length = 1;
      if (!in_comment && !*guessed_line) *guessed_line = line;
    }
    if (!length || !letter) return 0;
    line += letter == '\n';
    in_comment = letter == '#' || (in_comment && letter != '\n');
    /* Files that were joined have marks in the middle too. */
    if (letter != BYTE_ORDER_MARK && (letter != DOS_END_OF_FILE || i + length < size))
      out = put_letter(letter, out);
  }
  *out = '\0';
  *text = FVP_TAKE(&decoded);
  return 0;
}

double fvp_text_to_real(const char *text, char **end) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return strtod(text, end);
  const double value = strtod_l(text, end, plain);
  freelocale(plain);
  return value;
}

static int same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The number of insertions, deletions, changes and swaps that turn one word into another. */
static int edit_distance(const char *a, const char *b) {
  const int m = (int)strnlen(a, LONGEST_WORD), n = (int)strnlen(b, LONGEST_WORD);
  int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};

  for (int i = 0; i <= m; i++) d[i][0] = i;
  for (int j = 0; j <= n; j++) d[0][j] = j;
  for (int i = 1; i <= m; i++) {
    for (int j = 1; j <= n; j++) {
      int best = d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
      best = PetscMin(best, PetscMin(d[i - 1][j], d[i][j - 1]) + 1);
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        best = PetscMin(best, d[i - 2][j - 2] + 1);
      d[i][j] = best;
    }
  }
  return d[m][n];
}

const char *fvp_text_nearest(const char *word, PetscInt n_names, const char *const *names) {
  const char *nearest = NULL;
  int least = 2 + (int)strnlen(word, LONGEST_WORD) / 3;

  for (PetscInt i = 0; i < n_names; i++) {
    const int distance = edit_distance(word, names[i]);
    if (distance >= least) continue;
    least = distance;
    nearest = names[i];
  }
  return nearest;
}

PetscErrorCode fvp_text_list_choices(char **text, const char *word, PetscInt n_names,
                                     const char *const *names) {
  const char *nearest = fvp_text_nearest(word, n_names, names);
  PetscInt n_listed = 0;

  for (size_t length = 0; n_listed < n_names && length < LONGEST_LIST; n_listed++) {
    PetscCall(fvp_text_append(text, "%s%s", n_listed ? ", " : "", names[n_listed]));
    length += 2 + strlen(names[n_listed]);
  }
  if (n_listed < n_names)
    PetscCall(fvp_text_append(text, " and %" PetscInt_FMT " more", n_names - n_listed));
  return nearest ? fvp_text_append(text, "; did you mean \"%s\"?", nearest) : 0;
}
