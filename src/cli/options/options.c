#include "cli/options/options.h"

#include <ctype.h>
#include <stdarg.h>

#include "base/text.h"
#include "cli/commands.h"
#include "cli/options/option_table.h"
#include "cli/options/petsc_options.h"

enum { MOST_OPTIONS = 64, LONGEST_NAME = 256 };

typedef struct {
  char **next; /* the words still to read, which end with NULL */
  FvpOptions *options;
  PetscBool given[MOST_OPTIONS]; /* by row of the table */
} Parser;

/* Keeps the first mistake. Reading goes on, since a later -help still counts. */
PETSC_ATTRIBUTE_FORMAT(2, 3) static void refuse(Parser *parser, const char *format, ...) {
  va_list values;

  if (*parser->options->mistake) return;
  va_start(values, format);
  vsnprintf(parser->options->mistake, sizeof parser->options->mistake, format, values);
  va_end(values);
}

/* A negative number is a value. */
static PetscBool is_option(const char *word) {
  return word[0] == '-' && (isalpha((unsigned char)word[1]) || word[1] == '-' || word[1] == '?');
}

static const char *take_value(Parser *parser) {
  return *parser->next && !is_option(*parser->next) ? *parser->next++ : NULL;
}

static void read_count(Parser *parser, const FvpOption *option, const char *text, PetscInt *count) {
  char *end;
  const long long value = strtoll(text, &end, 10);

  if (end == text || *end || value < option->least || value > option->most)
    refuse(parser,
           "-%s: expected a whole number from %" PetscInt_FMT " to %" PetscInt_FMT ", not \"%s\"",
           option->name, option->least, option->most, text);
  else
    *count = (PetscInt)value;
}

static void read_positive(Parser *parser, const FvpOption *option, const char *text,
                          PetscReal *number) {
  char *end;

  *number = strtod(text, &end);
  if (*end || !isfinite(*number) || *number <= 0)
    refuse(parser, "-%s: expected a positive number, not \"%s\"", option->name, text);
}

/* `value` is what followed an equals sign, or NULL. */
static void read_ours(Parser *parser, int row, const char *value) {
  const FvpOption *option = &fvp_option_table[row];
  void *field = (char *)parser->options + option->offset;

  if (option->kind == FVP_OPTION_FLAG) {
    if (value) refuse(parser, "-%s takes no value", option->name);
    *(PetscBool *)field = PETSC_TRUE;
    return;
  }
  parser->given[row] = PETSC_TRUE;
  if (!value) value = take_value(parser);
  if (!value || !*value)
    refuse(parser, "-%s needs a value: %s", option->name, option->summary);
  else if (option->kind == FVP_OPTION_COUNT)
    read_count(parser, option, value, field);
  else if (option->kind == FVP_OPTION_POSITIVE)
    read_positive(parser, option, value, field);
  else
    *(const char **)field = value;
}

static PetscErrorCode pass_on(FvpOptions *options, const char *dash, const char *word) {
  return fvp_text_format(&options->petsc_words[options->n_petsc_words++], "%s%s", dash, word);
}

/* The option that `name` misspells, spells out or cuts short, or NULL. */
static const char *nearest_option(const char *name) {
  const char *names[MOST_OPTIONS], *longest = NULL;

  for (int i = 0; i < fvp_option_count; i++) {
    names[i] = fvp_option_table[i].name;
    const size_t shared = PetscMin(strlen(name), strlen(names[i]));
    if (shared >= 3 && !strncasecmp(name, names[i], shared) && !longest) longest = names[i];
  }
  if (!strncasecmp(name, "outp", 4) || !strcasecmp(name, "out")) return "o";
  const char *nearest = fvp_text_nearest(name, fvp_option_count, names);
  return nearest ? nearest : longest;
}

static PetscErrorCode read_option(Parser *parser, const char *word) {
  const char *start = word + (word[1] == '-' ? 2 : 1), *equals = strchr(start, '=');
  const char *value = equals ? equals + 1 : NULL;
  char name[LONGEST_NAME];

  snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
  if (!strcmp(name, "h") || !strcmp(name, "?")) snprintf(name, sizeof name, "help");
  for (int row = 0; row < fvp_option_count; row++) {
    if (strcmp(name, fvp_option_table[row].name) != 0) continue;
    read_ours(parser, row, value);
    return 0;
  }
  if (fvp_petsc_owns_option(name)) {
    PetscCall(pass_on(parser->options, "-", name));
    if (!value) value = take_value(parser);
    return value ? pass_on(parser->options, "", value) : 0;
  }
  const char *nearest = nearest_option(name);
  if (nearest) refuse(parser, "unknown option -%s; did you mean -%s?", name, nearest);
  refuse(parser, "unknown option %s; -help lists the options", word);
  return 0;
}

static void read_command(Parser *parser, const char *word) {
  FvpOptions *options = parser->options;
  const char *nearest = NULL;

  if (!strcmp(word, "help")) options->help = PETSC_TRUE;
  for (const FvpCommandEntry *entry = fvp_commands; entry->name && !options->command; entry++) {
    if (!strcmp(word, entry->name)) {
      options->command = entry->command;
      return;
    }
    if (fvp_text_nearest(word, 1, &entry->name)) nearest = entry->name;
  }
  if (!options->case_name && (strstr(word, ".yaml") || strstr(word, ".yml")))
    refuse(parser, "\"%s\" is no command; did you mean -case %s?", word, word);
  if (nearest) refuse(parser, "unknown command \"%s\"; did you mean %s?", word, nearest);
  refuse(parser, "\"%s\" is no command, and follows no option such as -case or -mesh", word);
}

static void refuse_misplaced(Parser *parser) {
  const FvpCommand command = parser->options->command;

  for (int row = 0; row < fvp_option_count; row++) {
    const FvpOption *option = &fvp_option_table[row];
    if (!parser->given[row] || option->commands & command) continue;
    const FvpCommandEntry *taker = fvp_commands;
    while (!(option->commands & taker->command)) taker++;
    refuse(parser, "-%s is an option of \"fvpoisson %s\", not of \"%s\"", option->name, taker->name,
           fvp_command_entry(command)->name);
  }
}

static PetscErrorCode append_quoted(char **line, const char *word) {
  const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";

  if (*line) PetscCall(fvp_text_append(line, " "));
  if (*word && !word[strspn(word, plain)]) return fvp_text_append(line, "%s", word);
  PetscCall(fvp_text_append(line, "'"));
  for (const char *quote; (quote = strchr(word, '\'')); word = quote + 1)
    PetscCall(fvp_text_append(line, "%.*s'\\''", (int)(quote - word), word));
  return fvp_text_append(line, "%s'", word);
}

PetscErrorCode fvp_options_parse(int argc, char **argv, FvpOptions *options) {
  Parser parser = {.next = argv + 1, .options = options};

  *options = (FvpOptions){.n = -1, .dim = -1, .seed = -1, .levels = -1, .parts = -1};
  for (int i = 0; i < argc; i++) PetscCall(append_quoted(&options->command_line, argv[i]));
  FVP_CALLOC(2 * (size_t)argc + 1, &options->petsc_words);
  PetscCall(pass_on(options, "", argv[0]));
  while (*parser.next) {
    const char *word = *parser.next++;
    if (is_option(word))
      PetscCall(read_option(&parser, word));
    else
      read_command(&parser, word);
  }
  if (!options->command) options->command = FVP_COMMAND_SOLVE;
  refuse_misplaced(&parser);
  return 0;
}

void fvp_options_clear(FvpOptions *options) {
  for (int i = 0; i < options->n_petsc_words; i++) free(options->petsc_words[i]);
  free(options->petsc_words);
  free(options->command_line);
  *options = (FvpOptions){0};
}
