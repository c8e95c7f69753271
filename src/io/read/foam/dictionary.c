/* Dictionaries, { key value; ... }, of which the header is one. */
#include "io/read/foam/syntax.h"

FvpWord fvp_foam_token(FvpScanner *scanner) {
  if (fvp_scanner_peek(scanner) != '"') return fvp_scanner_word(scanner);
  const char *c = scanner->at + 1;
  while (c < scanner->end && *c != '"') c += c[0] == '\\' && c + 1 < scanner->end ? 2 : 1;
  scanner->at = c + (c < scanner->end);
  return (FvpWord){scanner->mark, (size_t)(scanner->at - scanner->mark)};
}

/* Raw bytes may look like brackets, so they are passed over by their number. */
static PetscErrorCode skip_binary_list(FvpFoamFile *file, FvpWord type) {
  int width = file->label_width ? file->label_width : 4, n_numbers = 1;
  FvpFoamList list;

  if (fvp_word_is(type, "List<vector>")) n_numbers = 3;
  if (n_numbers == 3 || fvp_word_is(type, "List<scalar>"))
    width = file->scalar_width == 4 ? 4 : 8;
  else if (!fvp_word_is(type, "List<label>"))
    return 0;
  PetscCall(fvp_foam_list_open(file, "values", n_numbers, &list));
  file->scanner->binary = PETSC_TRUE;
  PetscCall(fvp_scanner_skip(file->scanner, width, "a value", (int64_t)n_numbers * list.length));
  return fvp_foam_list_close(file, &list);
}

PetscErrorCode fvp_foam_skip_value(FvpFoamFile *file) {
  FvpScanner *scanner = file->scanner;
  const char last = fvp_scanner_peek(scanner) == '{' ? '}' : ';';

  for (int64_t depth = 0;;) {
    const FvpWord token = fvp_foam_token(scanner);
    const char first = token.text[0];
    depth += (first == '(' || first == '{') - (first == ')' || first == '}');
    if (!token.length || depth < 0) return fvp_scanner_refuse(scanner, "\";\" after an entry");
    if (!depth && first == last) return 0;
    if (file->binary) PetscCall(skip_binary_list(file, token));
  }
}

PetscErrorCode fvp_foam_read_dictionary(FvpFoamFile *file, FvpFoamEntryReader *read,
                                        void *context) {
  FvpScanner *scanner = file->scanner;

  PetscCall(fvp_scanner_expect(scanner, "{"));
  while (!fvp_scanner_accept(scanner, "}")) {
    if (fvp_scanner_accept(scanner, ";")) continue;
    const FvpWord key = fvp_foam_token(scanner);
    if (fvp_scanner_ends_word(key.text[0])) return fvp_scanner_refuse(scanner, "a key or \"}\"");
    FVP_SCAN_REQUIRE(scanner, key.text[0] != '#',
                     "directives such as #include are not read. Expand them with "
                     "foamDictionary -expand");
    PetscCall(read(file, key, context));
  }
  return 0;
}

/* As in "LSB;label=32;scalar=64". */
static void read_architecture(FvpFoamFile *file, FvpWord value) {
  const PetscBool big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

  file->scanner->swapped = fvp_word_has(value, big_endian ? "LSB" : "MSB");
  if (fvp_word_has(value, "label=")) file->label_width = fvp_word_has(value, "label=64") ? 8 : 4;
  if (fvp_word_has(value, "scalar=")) file->scalar_width = fvp_word_has(value, "scalar=32") ? 4 : 8;
  if (fvp_word_has(value, "scalar=128")) file->scalar_width = 16;
}

static PetscErrorCode read_header_entry(FvpFoamFile *file, FvpWord key, void *context) {
  FvpScanner *scanner = file->scanner;
  const FvpWord value = fvp_foam_token(scanner);

  (void)context;
  if (fvp_word_is(key, "format")) {
    file->binary = fvp_word_has(value, "binary");
    if (!file->binary && !fvp_word_has(value, "ascii"))
      return fvp_scanner_refuse(scanner, "the format ascii or binary");
  }
  if (fvp_word_is(key, "arch")) read_architecture(file, value);
  FVP_SCAN_REQUIRE(scanner, !fvp_word_is(value, "decomposedBlockData"),
                   "this holds the collated pieces of a split mesh. Join them with "
                   "reconstructParMesh, or give the case folder");
  scanner->at = scanner->mark;
  return fvp_foam_skip_value(file);
}

PetscErrorCode fvp_foam_start(FvpScanner *scanner, FvpFoamFile *file) {
  *file = (FvpFoamFile){.scanner = scanner};
  scanner->comments = PETSC_TRUE;
  if (!fvp_scanner_accept(scanner, "FoamFile")) return 0;
  return fvp_foam_read_dictionary(file, read_header_entry, NULL);
}

PetscErrorCode fvp_foam_finish(FvpFoamFile *file) {
  fvp_scanner_accept(file->scanner, ";");
  if (fvp_scanner_peek(file->scanner) == EOF) return 0;
  return fvp_scanner_refuse(file->scanner, "the end of the file after the list");
}
