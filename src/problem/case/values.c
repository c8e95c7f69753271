#include "problem/case/values.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "mesh/generators/generator.h"

PetscErrorCode fvp_case_read_place(const FvpCaseReader *reader, FvpField field, char **place) {
  return fvp_text_format(place, "%s:%zu", reader->document->path, field.line);
}

static PetscErrorCode read_formula(const FvpCaseReader *reader, FvpField field,
                                   PetscBool of_fraction, FvpFunction **function) {
  FVP_SCOPED char *place = NULL;
  const char *text;
  PetscReal fraction;

  PetscCall(fvp_document_text(reader->document, field, &text));
  PetscCall(fvp_text_format(&place, "%s:%zu: %s", reader->document->path, field.line, field.key));
  fvp_function_destroy(function);
  if (!of_fraction || !strchr(text, '%'))
    return fvp_function_create_formula(place, text, reader->spec->scope, function);
  PetscCall(fvp_function_read_fraction(place, text, &fraction));
  return fvp_function_create_constant(place, fraction, function);
}

PetscErrorCode fvp_case_read_function(const FvpCaseReader *reader, FvpField field,
                                      FvpFunction **function) {
  return field.key ? read_formula(reader, field, PETSC_FALSE, function) : 0;
}

PetscErrorCode fvp_case_read_tracked(const FvpCaseReader *reader, FvpField field,
                                     FvpCaseNumber number) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *formula = NULL;

  if (!field.key) return 0;
  PetscCall(read_formula(reader, field, number.rule.kind == FVP_FRACTION, &formula));
  return fvp_numbers_add(reader->spec, &formula, number);
}

PetscErrorCode fvp_case_read_number(const FvpCaseReader *reader, FvpField field, FvpNumberRule rule,
                                    void *target) {
  return fvp_case_read_tracked(reader, field,
                               (FvpCaseNumber){.rule = rule, .target = target, .symbol = -1});
}

PetscErrorCode fvp_case_read_word(const FvpCaseReader *reader, FvpField field, FvpCaseWord *word) {
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(reader->document, field, &text));
  PetscCall(fvp_text_format(&word->text, "%s", text));
  PetscCall(PetscStrtolower(word->text));
  return fvp_case_read_place(reader, field, &word->place);
}

PetscErrorCode fvp_case_read_choice(const FvpCaseReader *reader, FvpField field,
                                    const char *const *words, const char *expected, int *index) {
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(reader->document, field, &text));
  for (*index = 0; words[*index]; ++*index)
    if (!strcasecmp(text, words[*index])) return 0;
  FVP_REQUIRE_AT(reader->document, field, PETSC_FALSE, "%s is \"%.100s\", but must be %s",
                 field.key, text, expected);
}

static PetscErrorCode read_tensor(const FvpCaseReader *reader, FvpField field,
                                  FvpConductivity *conductivity) {
  static const char expected[] = "a number, an expression, or a 2 by 2 or 3 by 3 tensor such as "
                                 "[[2, 0], [0, 1]]";
  FvpField rows[3], items[3];
  PetscInt n_rows, n_items;

  PetscCall(fvp_document_items(reader->document, field, expected, &n_rows, rows));
  conductivity->size = n_rows;
  for (PetscInt i = 0; i < n_rows; i++) {
    PetscCall(fvp_document_items(reader->document, rows[i], expected, &n_items, items));
    FVP_REQUIRE_AT(reader->document, rows[i], n_items == n_rows,
                   "the conductivity tensor is not square: it has %" PetscInt_FMT
                   " rows, and this one has %" PetscInt_FMT " entries",
                   n_rows, n_items);
    for (PetscInt j = 0; j < n_rows; j++)
      PetscCall(fvp_case_read_function(reader, items[j], &conductivity->entries[i * n_rows + j]));
  }
  return 0;
}

PetscErrorCode fvp_case_read_conductivity(const FvpCaseReader *reader, FvpField field,
                                          FvpConductivity *conductivity) {
  if (!field.key) return 0;
  fvp_conductivity_clear(conductivity);
  conductivity->size = 1;
  if (field.value->type == YAML_SCALAR_NODE)
    PetscCall(fvp_case_read_function(reader, field, &conductivity->entries[0]));
  else
    PetscCall(read_tensor(reader, field, conductivity));
  if (fvp_conductivity_depends(conductivity)) return 0;
  return fvp_conductivity_check(conductivity, &(FvpPoint){0});
}

/* The generator that the text names, in any letter case and between any spaces, or NULL. */
static const FvpGenerator *generator_meant(const char *text) {
  text += strspn(text, " ");
  const size_t length = strcspn(text, " ");

  if (text[length + strspn(text + length, " ")]) return NULL;
  for (const FvpGenerator *const *row = fvp_generators; *row; row++)
    if (strlen((*row)->name) == length && !strncasecmp((*row)->name, text, length)) return *row;
  return NULL;
}

PetscErrorCode fvp_case_read_path(const FvpCaseReader *reader, FvpField field, char **path) {
  const char *folder = reader->document->path, *slash = strrchr(folder, '/');
  const char *home = getenv("HOME"), *text;
  const int folder_length = slash ? (int)(slash + 1 - folder) : 0;

  PetscCall(fvp_document_text(reader->document, field, &text));
  if (*text == '/') return fvp_text_format(path, "%s", text);
  if (home && !strncmp(text, "~/", 2)) return fvp_text_format(path, "%s%s", home, text + 1);
  PetscCall(fvp_text_format(path, "%.*s%s", folder_length, folder, text));
  if (access(*path, F_OK) == 0) return 0;
  for (char *c = *path + folder_length; *c; c++)
    if (*c == '\\') *c = '/'; /* written on Windows */
  return 0;
}

PetscErrorCode fvp_case_read_mesh(const FvpCaseReader *reader, FvpField field, char **mesh) {
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_case_read_path(reader, field, mesh));
  PetscCall(fvp_document_text(reader->document, field, &text));
  const FvpGenerator *generator = generator_meant(text);
  if (!generator || (strcmp(text, generator->name) != 0 && access(*mesh, F_OK) == 0)) return 0;
  return fvp_text_format(mesh, "%s", generator->name);
}
