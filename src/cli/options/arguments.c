#include "cli/options/arguments.h"

#include <ctype.h>

#include "base/text.h"
#include "run/commands/commands.h"
#include "run/option_table.h"
#include "run/petsc_options.h"

enum { LONGEST_NAME = 256 };

typedef struct {
  char **next; /* the words still to read, which end with NULL */
  FvpOptions *options;
} Parser;

/* A negative number is a value. */
static PetscBool is_option(const char *word) {
  return word[0] == '-' && (isalpha((unsigned char)word[1]) || word[1] == '-' || word[1] == '?');
}

static const char *take_value(Parser *parser) {
  return *parser->next && !is_option(*parser->next) ? *parser->next++ : NULL;
}

static PetscErrorCode pass_on(FvpOptions *options, const char *word) {
  return fvp_texts_add(&options->petsc_words, word, strlen(word));
}

static PetscErrorCode read_option(Parser *parser, const char *word) {
  const char *start = word + (word[1] == '-' ? 2 : 1), *equals = strchr(start, '=');
  const char *value = equals ? equals + 1 : NULL;
  char dashed[LONGEST_NAME];

  snprintf(dashed, sizeof dashed, "-%.*s", (int)strcspn(start, "="), start);
  const char *name = !strcmp(dashed, "-h") || !strcmp(dashed, "-?") ? "help" : dashed + 1;
  const FvpOption *ours = fvp_option_find(name);
  if (!value && !(ours && ours->kind == FVP_OPTION_FLAG)) value = take_value(parser);
  if (ours || !fvp_petsc_owns_option(name)) return fvp_options_set(parser->options, name, value);
  PetscCall(pass_on(parser->options, dashed));
  return value ? pass_on(parser->options, value) : 0;
}

static void read_command(FvpOptions *options, const char *word) {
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
    fvp_options_refuse(options, "\"%s\" is no command; did you mean -case %s?", word, word);
  if (nearest)
    fvp_options_refuse(options, "unknown command \"%s\"; did you mean %s?", word, nearest);
  fvp_options_refuse(options, "\"%s\" is no command, and follows no option such as -case or -mesh",
                     word);
}

PetscErrorCode fvp_arguments_parse(int argc, char **argv, FvpOptions *options) {
  Parser parser = {.next = argv + 1, .options = options};

  *options = fvp_options_default();
  for (int i = 0; i < argc; i++) {
    if (i) PetscCall(fvp_text_append(&options->command_line, " "));
    PetscCall(fvp_text_append_quoted(&options->command_line, argv[i]));
  }
  PetscCall(pass_on(options, argv[0]));
  while (*parser.next) {
    const char *word = *parser.next++;
    if (is_option(word))
      PetscCall(read_option(&parser, word));
    else
      read_command(options, word);
  }
  if (!options->command) options->command = FVP_COMMAND_SOLVE;
  fvp_options_check(options);
  return 0;
}
