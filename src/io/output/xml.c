#include "io/output/xml.h"

#include <string.h>

#include "base/text.h"

/* The length of the UTF-8 sequence at `text` if XML allows its character, else 0. */
static size_t character_length(const char *text) {
  uint32_t letter = 0;
  const size_t length = fvp_text_read_letter(text, SIZE_MAX, &letter);

  return letter < ' ' || letter == 0xFFFE || letter == 0xFFFF ? 0 : length;
}

static const char *entity(char letter) {
  static const char letters[] = "&<>\"\t\n\r";
  static const char *const entities[] = {"&amp;", "&lt;",  "&gt;", "&quot;",
                                         "&#9;",  "&#10;", "&#13;"};
  const char *found = strchr(letters, letter);
  return found ? entities[found - letters] : NULL;
}

void fvp_xml_print(FILE *stream, const char *text) {
  while (*text) {
    const size_t length = character_length(text);
    const char *substitute = entity(*text);
    if (!substitute && !length) substitute = "\xEF\xBF\xBD";
    if (substitute)
      fputs(substitute, stream);
    else
      fwrite(text, 1, length, stream);
    text += substitute ? 1 : length;
  }
}
