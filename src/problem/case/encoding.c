#include "problem/case/encoding.h"

#include <iconv.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { MOST_GROWTH = 3 }; /* bytes of UTF-8 for one byte of any input */

typedef struct {
  char *in, *out;
  size_t in_left, out_left;
} Conversion;

/* A case starts with ASCII, so zero bytes show a wide encoding even where no mark does. */
static const char *detect(const char *bytes, size_t size) {
  if (size >= 4 && !bytes[0] && !bytes[1]) return "UTF-32BE";
  if (size >= 4 && !bytes[2] && !bytes[3]) return "UTF-32LE";
  if (size >= 2 && (!bytes[0] || !memcmp(bytes, "\xFE\xFF", 2))) return "UTF-16BE";
  if (size >= 2 && (!bytes[1] || !memcmp(bytes, "\xFF\xFE", 2))) return "UTF-16LE";
  return "UTF-8";
}

/* Converts up to the first byte that is not valid. */
static PetscErrorCode convert(const char *encoding, Conversion *conversion) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) FVP_FAIL(PETSC_ERR_LIB, "this system cannot read %s", encoding);
  iconv(converter, &conversion->in, &conversion->in_left, &conversion->out, &conversion->out_left);
  iconv_close(converter);
  return 0;
}

static PetscErrorCode convert_legacy_byte(Conversion *conversion) {
  const size_t left = conversion->in_left - 1;

  conversion->in_left = 1;
  PetscCall(convert("WINDOWS-1252", conversion));
  if (conversion->in_left) { /* one of the five bytes that the code page leaves out */
    conversion->in++;
    *conversion->out++ = '?';
    conversion->out_left--;
  }
  conversion->in_left = left;
  return 0;
}

/* Where the decoded text has got to. */
typedef struct {
  const char *next;
  size_t line;
  PetscBool in_comment;
} Position;

static void advance(Position *position, const char *end) {
  for (; position->next < end; position->next++) {
    if (*position->next == '#') position->in_comment = PETSC_TRUE;
    if (*position->next == '\n') *position = (Position){position->next, position->line + 1, 0};
  }
}

/* Drops byte-order marks, which joined files have in the middle too, and DOS's end-of-file mark. */
static void drop_marks(char *text) {
  char *out = text;
  for (const char *in = text; *in;) {
    if (!strncmp(in, BYTE_ORDER_MARK, 3))
      in += 3;
    else
      *out++ = *in++;
  }
  if (out > text && out[-1] == '\x1A') out--;
  *out = '\0';
}

PetscErrorCode fvp_encoding_decode(const char *path, const char *bytes, size_t size,
                                   FvpNotes *notes, char **text) {
  FVP_SCOPED char *decoded = NULL;
  const char *encoding = detect(bytes, size);
  size_t guessed_line = 0;

  FVP_CALLOC(MOST_GROWTH * size + 1, &decoded);
  Conversion conversion = {(char *)bytes, decoded, size, MOST_GROWTH * size};
  Position position = {decoded, 1, PETSC_FALSE};
  PetscCall(convert(encoding, &conversion));
  while (conversion.in_left && !strcmp(encoding, "UTF-8")) {
    advance(&position, conversion.out);
    if (!position.in_comment && !guessed_line) guessed_line = position.line;
    PetscCall(convert_legacy_byte(&conversion));
    PetscCall(convert(encoding, &conversion));
  }
  FVP_REQUIRE(!conversion.in_left && decoded + strlen(decoded) == conversion.out,
              "%s is not a text file; a case is written in YAML or JSON", path);
  if (guessed_line)
    PetscCall(fvp_notes_add(notes, FVP_WARNING,
                            "%s:%zu: this is not UTF-8, and is read as Windows-1252", path,
                            guessed_line));
  drop_marks(decoded);
  *text = FVP_TAKE(&decoded);
  return 0;
}
