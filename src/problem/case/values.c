#include "problem/case/values.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "mesh/generators/generator.h"
#include "problem/case/conductivity.h"

PetscErrorCode fvp_case_read_place(const FvpDocument *document, FvpField field, char **place) {
  return fvp_text_format(place, "%s:%zu", document->path, field.line);
}

PetscErrorCode fvp_case_read_function(const FvpDocument *document, FvpField field,
                                      FvpFunction **function) {
  FVP_SCOPED char *place = NULL;
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(document, field, &text));
  PetscCall(fvp_text_format(&place, "%s:%zu: %s", document->path, field.line, field.key));
  fvp_function_destroy(function);
  return fvp_function_create_expression(place, text, function);
}

PetscErrorCode fvp_case_read_number(const FvpDocument *document, FvpField field,
                                    PetscReal *number) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;

  if (!field.key) return 0;
  PetscCall(fvp_case_read_function(document, field, &function));
  FVP_REQUIRE_AT(document, field, fvp_function_is_constant(function),
                 "%s must be a number, and cannot depend on x, y or z", field.key);
  *number = fvp_function_value(function, (FvpVector){0});
  return 0;
}

PetscErrorCode fvp_case_read_integer(const FvpDocument *document, FvpField field, PetscInt least,
                                     PetscInt most, PetscInt *integer) {
  PetscReal number = 0;

  if (!field.key) return 0;
  PetscCall(fvp_case_read_number(document, field, &number));
  FVP_REQUIRE_AT(document, field, number == floor(number) && number >= least && number <= most,
                 "%s is %.15g, but must be a whole number from %" PetscInt_FMT " to %" PetscInt_FMT,
                 field.key, number, least, most);
  *integer = (PetscInt)number;
  return 0;
}

PetscErrorCode fvp_case_read_word(const FvpDocument *document, FvpField field, FvpCaseWord *word) {
  const char *text;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(document, field, &text));
  PetscCall(fvp_text_format(&word->text, "%s", text));
  PetscCall(PetscStrtolower(word->text));
  return fvp_case_read_place(document, field, &word->place);
}

static PetscErrorCode read_tensor(const FvpDocument *document, FvpField field,
                                  FvpConductivity *conductivity) {
  static const char expected[] = "a number, an expression, or a 2 by 2 or 3 by 3 tensor such as "
                                 "[[2, 0], [0, 1]]";
  FvpField rows[3], items[3];
  PetscInt n_rows, n_items;

  PetscCall(fvp_document_items(document, field, expected, &n_rows, rows));
  conductivity->size = n_rows;
  for (PetscInt i = 0; i < n_rows; i++) {
    PetscCall(fvp_document_items(document, rows[i], expected, &n_items, items));
    FVP_REQUIRE_AT(document, rows[i], n_items == n_rows,
                   "the conductivity tensor is not square: it has %" PetscInt_FMT
                   " rows, and this one has %" PetscInt_FMT " entries",
                   n_rows, n_items);
    for (PetscInt j = 0; j < n_rows; j++)
      PetscCall(fvp_case_read_function(document, items[j], &conductivity->entries[i * n_rows + j]));
  }
  return 0;
}

PetscErrorCode fvp_case_read_conductivity(const FvpDocument *document, FvpField field,
                                          FvpConductivity *conductivity) {
  if (!field.key) return 0;
  fvp_conductivity_clear(conductivity);
  conductivity->size = 1;
  if (field.value->type == YAML_SCALAR_NODE)
    PetscCall(fvp_case_read_function(document, field, &conductivity->entries[0]));
  else
    PetscCall(read_tensor(document, field, conductivity));
  if (!fvp_conductivity_is_constant(conductivity)) return 0;
  return fvp_conductivity_check(conductivity, (FvpVector){0});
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

PetscErrorCode fvp_case_read_mesh(const FvpDocument *document, FvpField field, char **mesh) {
  const char *slash = strrchr(document->path, '/'), *home = getenv("HOME"), *text;
  const int folder_length = slash ? (int)(slash + 1 - document->path) : 0;

  if (!field.key) return 0;
  PetscCall(fvp_document_text(document, field, &text));
  if (*text == '/' || fvp_generator_find(text)) return fvp_text_format(mesh, "%s", text);
  if (home && !strncmp(text, "~/", 2)) return fvp_text_format(mesh, "%s%s", home, text + 1);
  PetscCall(fvp_text_format(mesh, "%.*s%s", folder_length, document->path, text));
  if (access(*mesh, F_OK) == 0) return 0;
  const FvpGenerator *generator = generator_meant(text);
  if (generator) return fvp_text_format(mesh, "%s", generator->name);
  for (char *c = *mesh + folder_length; *c; c++)
    if (*c == '\\') *c = '/'; /* written on Windows */
  return 0;
}
