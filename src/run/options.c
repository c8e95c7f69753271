#include "run/options.h"

#include <stdarg.h>
#include <strings.h>

#include "base/text.h"
#include "problem/formula/function.h"
#include "run/commands/commands.h"
#include "run/option_table.h"

FvpOptions fvp_options_default(void) {
  return (FvpOptions){.n = -1, .dim = -1, .seed = -1, .max_cells = -1, .levels = -1, .parts = -1};
}

void fvp_options_clear(FvpOptions *options) {
  fvp_texts_clear(&options->sets);
  fvp_texts_clear(&options->copies);
  fvp_texts_clear(&options->petsc_words);
  free(options->command_line);
  *options = fvp_options_default();
}

void fvp_options_refuse(FvpOptions *options, const char *format, ...) {
  va_list values;

  if (*options->mistake) return;
  va_start(values, format);
  vsnprintf(options->mistake, sizeof options->mistake, format, values);
  va_end(values);
}

/* NaN unless the text is a number as case files take it. */
static PetscReal number_in(const char *text) {
  PetscReal value;
  return fvp_function_read_number("", text, &value) ? NAN : value;
}

static void read_count(FvpOptions *options, const FvpOption *option, const char *text,
                       PetscInt *count) {
  const PetscReal value = number_in(text);

  if (value == floor(value) && value >= option->least && value <= option->most && value < 0x1p62)
    *count = (PetscInt)value;
  else
    fvp_options_refuse(options,
                       "-%s: expected a whole number from %" PetscInt_FMT " to %" PetscInt_FMT
                       ", not \"%s\"",
                       option->name, option->least, option->most, text);
}

static void read_positive(FvpOptions *options, const FvpOption *option, const char *text,
                          PetscReal *number) {
  const PetscReal value = number_in(text);

  if (isfinite(value) && value > 0)
    *number = value;
  else
    fvp_options_refuse(options, "-%s: expected a positive number, not \"%s\"", option->name, text);
}

static void read_fraction(FvpOptions *options, const FvpOption *option, const char *text,
                          PetscReal *fraction) {
  PetscReal value;

  if (fvp_function_read_fraction("", text, &value)) value = NAN;
  if (value > 0 && value < 1)
    *fraction = value;
  else
    fvp_options_refuse(options,
                       "-%s: expected a fraction between 0 and 1, such as 1e-3 or 0.1%%, not "
                       "\"%s\"",
                       option->name, text);
}

static PetscErrorCode read_assignment(FvpOptions *options, const FvpOption *option,
                                      const char *text, FvpTexts *list) {
  const char *equals = strchr(text, '=');

  if (equals && equals > text && equals[1]) return fvp_texts_add(list, text, strlen(text));
  fvp_options_refuse(options, "-%s: expected NAME=VALUE, not \"%s\"", option->name, text);
  return 0;
}

static PetscErrorCode read_value(FvpOptions *options, const FvpOption *option, const char *text,
                                 void *field) {
  switch (option->kind) {
  case FVP_OPTION_COUNT:
    read_count(options, option, text, field);
    return 0;
  case FVP_OPTION_POSITIVE:
    read_positive(options, option, text, field);
    return 0;
  case FVP_OPTION_FRACTION:
    read_fraction(options, option, text, field);
    return 0;
  case FVP_OPTION_ASSIGNMENTS:
    return read_assignment(options, option, text, field);
  default:
    PetscCall(fvp_texts_add(&options->copies, text, strlen(text)));
    *(const char **)field = options->copies.texts[options->copies.n_texts - 1];
    return 0;
  }
}

/* The option that `name` misspells, spells out or cuts short, or NULL. */
static const char *nearest_option(const char *name) {
  const char *names[FVP_MOST_OPTIONS], *longest = NULL;

  for (int i = 0; i < fvp_option_count; i++) {
    names[i] = fvp_option_table[i].name;
    const size_t shared = PetscMin(strlen(name), strlen(names[i]));
    if (shared >= 3 && !strncasecmp(name, names[i], shared) && !longest) longest = names[i];
  }
  if (!strncasecmp(name, "outp", 4) || !strcasecmp(name, "out")) return "o";
  const char *nearest = fvp_text_nearest(name, fvp_option_count, names);
  return nearest ? nearest : longest;
}

PetscErrorCode fvp_options_set(FvpOptions *options, const char *name, const char *value) {
  const FvpOption *option = fvp_option_find(name);

  if (!option) {
    const char *nearest = nearest_option(name);
    if (nearest)
      fvp_options_refuse(options, "unknown option -%s; did you mean -%s?", name, nearest);
    fvp_options_refuse(options, "unknown option -%s; -help lists the options", name);
    return 0;
  }
  void *field = (char *)options + option->offset;
  options->given |= (PetscInt64)1 << (option - fvp_option_table);
  if (option->kind == FVP_OPTION_FLAG) {
    if (value) fvp_options_refuse(options, "-%s takes no value", name);
    *(PetscBool *)field = PETSC_TRUE;
    return 0;
  }
  if (value && *value) return read_value(options, option, value, field);
  fvp_options_refuse(options, "-%s needs a value: %s", name, option->summary);
  return 0;
}

void fvp_options_check(FvpOptions *options) {
  for (int row = 0; row < fvp_option_count; row++) {
    const FvpOption *option = &fvp_option_table[row];
    if (!(options->given >> row & 1) || option->commands & options->command) continue;
    const FvpCommandEntry *taker = fvp_commands;
    while (!(option->commands & taker->command)) taker++;
    fvp_options_refuse(options, "-%s is an option of \"fvpoisson %s\", not of \"%s\"", option->name,
                       taker->name, fvp_command_entry(options->command)->name);
  }
}

PetscErrorCode fvp_texts_add(FvpTexts *list, const char *text, size_t length) {
  FVP_RESIZE(list->n_texts + 2, &list->texts);
  list->texts[list->n_texts] = list->texts[list->n_texts + 1] = NULL;
  PetscCall(fvp_text_format(&list->texts[list->n_texts], "%.*s", (int)length, text));
  list->n_texts++;
  return 0;
}

/* The first comma outside brackets, or the text's end. */
static const char *end_of_item(const char *text) {
  for (int depth = 0; *text && (*text != ',' || depth > 0); text++)
    depth += (*text == '(') - (*text == ')');
  return text;
}

PetscErrorCode fvp_texts_split(FvpTexts *list, const char *option, const char *value) {
  for (const char *item = value;; item++) {
    item += strspn(item, " ");
    const char *end = end_of_item(item);
    size_t length = end - item;
    while (length && item[length - 1] == ' ') length--;
    FVP_REQUIRE(length, "%s: the list \"%s\" has an empty item", option, value);
    PetscCall(fvp_texts_add(list, item, length));
    if (!*end) return 0;
    item = end;
  }
}

void fvp_texts_clear(FvpTexts *list) {
  for (PetscInt i = 0; i < list->n_texts; i++) free(list->texts[i]);
  free(list->texts);
  *list = (FvpTexts){0};
}
