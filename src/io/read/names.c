#include "io/read/names.h"

#include "base/text.h"

PetscErrorCode fvp_names_decode(FvpWord word, char **name) {
  FVP_SCOPED char *plain = NULL;

  if (word.length >= 2 && word.text[0] == '"' && word.text[word.length - 1] == '"')
    word = (FvpWord){word.text + 1, word.length - 2};
  FVP_ALLOC(word.length + 1, &plain);
  for (size_t i = 0; i < word.length; i++)
    plain[i] =
        (char)((unsigned char)word.text[i] < ' ' || word.text[i] == 0x7F ? ' ' : word.text[i]);
  plain[word.length] = 0;
  return fvp_text_decode_word(plain, word.length, name);
}
