#include "io/read/names.h"

#include "base/text.h"

/* Where Windows-1252 departs from Latin-1: the bytes 0x80 to 0x9F. */
static const uint16_t windows_letters[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

static PetscBool is_utf8(FvpWord word) {
  for (size_t i = 0, length; i < word.length; i += length) {
    length = fvp_text_read_letter(word.text + i, word.length - i, NULL);
    if (!length) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

static char *put_windows_letter(unsigned char byte, char *out) {
  const unsigned letter = byte < 0xA0 ? windows_letters[byte - 0x80] : byte;

  if (letter >= 0x800) {
    *out++ = (char)(0xE0 | letter >> 12);
    *out++ = (char)(0x80 | (letter >> 6 & 0x3F));
  } else {
    *out++ = (char)(0xC0 | letter >> 6);
  }
  *out++ = (char)(0x80 | (letter & 0x3F));
  return out;
}

PetscErrorCode fvp_names_decode(FvpWord word, char **name) {
  if (word.length >= 2 && word.text[0] == '"' && word.text[word.length - 1] == '"')
    word = (FvpWord){word.text + 1, word.length - 2};
  const unsigned char *bytes = (const unsigned char *)word.text;
  const PetscBool utf8 = is_utf8(word);

  FVP_RESIZE(3 * word.length + 1, name);
  char *out = *name;
  for (size_t i = 0; i < word.length; i++) {
    if (bytes[i] >= 0x80 && !utf8)
      out = put_windows_letter(bytes[i], out);
    else
      *out++ = (char)(bytes[i] < ' ' || bytes[i] == 0x7F ? ' ' : bytes[i]);
  }
  *out = 0;
  return 0;
}
