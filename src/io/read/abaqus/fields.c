#include "base/text.h"
#include "io/read/abaqus/model.h"

static FvpWord trim(const char *first, const char *end) {
  while (first < end && fvp_scanner_is_blank(*first)) first++;
  while (first < end && fvp_scanner_is_blank(end[-1])) end--;
  return (FvpWord){first, (size_t)(end - first)};
}

static char capital(char letter) {
  return (char)(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
}

PetscBool fvp_abaqus_field(FvpWord *line, FvpWord *field) {
  const char *end = line->text + line->length, *c = line->text;

  for (PetscBool quoted = PETSC_FALSE; c < end && (quoted || *c != ','); c++)
    if (*c == '"') quoted = !quoted;
  *field = trim(line->text, c);
  const PetscBool found = line->length > 0;
  *line = trim(c + (c < end), end);
  return found;
}

PetscBool fvp_abaqus_is(FvpWord word, const char *capitals) {
  for (size_t i = 0; i < word.length; i++) {
    if (fvp_scanner_is_blank(word.text[i])) continue;
    if (!*capitals || capital(word.text[i]) != *capitals++) return PETSC_FALSE;
  }
  return !*capitals;
}

FvpWord fvp_abaqus_parameter(FvpWord line, const char *capitals) {
  for (FvpWord field; fvp_abaqus_field(&line, &field);) {
    const char *end = field.text + field.length, *sign = memchr(field.text, '=', field.length);
    if (!fvp_abaqus_is(trim(field.text, sign ? sign : end), capitals)) continue;
    const FvpWord value = trim(sign ? sign + 1 : end, end);
    return value.length >= 2 && value.text[0] == '"' && end[-1] == '"'
               ? (FvpWord){value.text + 1, value.length - 2}
               : value;
  }
  return (FvpWord){NULL, 0};
}

static FvpScanner scanner_on(const FvpScanner *scanner, FvpWord field) {
  FvpScanner at_field = *scanner;

  at_field.at = at_field.mark = field.text;
  at_field.commas = PETSC_TRUE;
  return at_field;
}

static PetscErrorCode check_end(FvpScanner *scanner, FvpWord field) {
  if (scanner->at == field.text + field.length) return 0;
  fvp_scanner_peek(scanner);
  return fvp_scanner_refuse(scanner, "a comma");
}

PetscErrorCode fvp_abaqus_number(FvpScanner *scanner, FvpWord field, const char *what,
                                 int64_t *number) {
  FvpScanner at_field = scanner_on(scanner, field);
  PetscInt value = 0;

  FVP_SCAN_REQUIRE(&at_field, field.length, "%s is missing", what);
  PetscCall(fvp_scanner_index(&at_field, 0, what, 1, INT32_MAX, &value));
  *number = value;
  return check_end(&at_field, field);
}

PetscErrorCode fvp_abaqus_real(FvpScanner *scanner, FvpWord field, const char *what,
                               PetscReal *value) {
  FvpScanner at_field = scanner_on(scanner, field);

  *value = 0;
  if (!field.length) return 0;
  PetscCall(fvp_scanner_real(&at_field, 0, what, value));
  return check_end(&at_field, field);
}

PetscErrorCode fvp_abaqus_capitals(const char *prefix, FvpWord name, char **key) {
  PetscCall(fvp_text_format(key, "%s%.*s", prefix, (int)name.length, name.text));
  char *end = *key;
  for (const char *c = *key; *c; c++)
    if (*c != '"') *end++ = capital(*c);
  *end = 0;
  return 0;
}
