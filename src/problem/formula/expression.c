#include "problem/formula/expression.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"

/* Coordinates, constants, continuous functions, and functions that can jump. */
static const char *const names[] = {
    "x",    "y",    "z",    "pi",    "e",     "sin",   "cos",   "tan",   "asin",
    "acos", "atan", "sinh", "cosh",  "tanh",  "asinh", "acosh", "atanh", "exp",
    "log",  "ln",   "log2", "log10", "sqrt",  "pow",   "hypot", "erf",   "erfc",
    "min",  "max",  "abs",  "sign",  "floor", "ceil",  "rint",  "mod",   "atan2"};
enum { N_NAMES = sizeof names / sizeof *names, FIRST_CONSTANT = 3, FIRST_FUNCTION = 5 };
enum { FIRST_JUMPING = N_NAMES - 7 };

typedef enum { BLANK, OPERAND, FUNCTION, OPERATOR, POWER, COMPARISON, JUNCTION } Kind;

typedef struct {
  const char *typed, *meant;
  Kind kind;
} Symbol;

/* A symbol comes before those that it starts with. */
static const Symbol symbols[] = {
    {"**", "^", OPERATOR},
    {"^", "^", OPERATOR},
    {"+", "+", OPERATOR},
    {"-", "-", OPERATOR},
    {"*", "*", OPERATOR},
    {"/", "/", OPERATOR},
    {"<=", "<=", COMPARISON},
    {">=", ">=", COMPARISON},
    {"<", "<", COMPARISON},
    {">", ">", COMPARISON},
    {"==", FVP_EQUAL_OPERATOR, COMPARISON},
    {"!=", FVP_UNEQUAL_OPERATOR, COMPARISON},
    {"&&", "&&", JUNCTION},
    {"||", "||", JUNCTION},
    {"?", "?", JUNCTION},
    {":", ":", JUNCTION},
    {"\u2212", "-", OPERATOR}, /* minus sign */
    {"\u2013", "-", OPERATOR}, /* en dash */
    {"\u00d7", "*", OPERATOR}, /* multiplication sign */
    {"\u00b7", "*", OPERATOR}, /* middle dot */
    {"\u00b2", "^2", POWER},
    {"\u00b3", "^3", POWER},
    {"\u2264", "<=", COMPARISON},
    {"\u2265", ">=", COMPARISON},
    {"\u03c0", "pi", OPERAND},
    {"\u00a0", "", BLANK}, /* no-break space */
};

/* The whole expression, or what one pair of brackets holds. */
typedef struct {
  const char *function; /* whose arguments these are, or NULL */
  PetscInt n_commas;
  PetscBool compared;       /* the present clause has a comparison */
  PetscBool between_digits; /* a comma stood between two digits */
} Level;

typedef struct {
  const char *place, *text, *next;
  FvpExpression *expression;
  Kind last;
  const char *function; /* if last is FUNCTION */
  PetscInt depth;
  Level levels[FVP_DEEPEST_EXPRESSION + 1];
} Reader;

#define REQUIRE(reader, condition, format, ...)                                                    \
  FVP_REQUIRE(condition, "%s: cannot read \"%.200s\": " format, (reader)->place,                   \
              (reader)->text __VA_OPT__(, ) __VA_ARGS__)

static const char decimal_comma[] = "write decimals with a point, and thousands with no separator";

static PetscBool after_operand(const Reader *reader) {
  return reader->last == OPERAND || reader->last == POWER;
}

/* Writes `meant` for the next `length` bytes. */
static PetscErrorCode emit(Reader *reader, size_t length, const char *meant, Kind kind) {
  char *text = reader->expression->text;
  const size_t used = strlen(text), added = strlen(meant);
  Level *level = &reader->levels[reader->depth];

  REQUIRE(reader, used + added <= FVP_LONGEST_EXPRESSION, "it is too long");
  REQUIRE(reader, kind != COMPARISON || !level->compared,
          "comparisons do not chain; write a < x && x < b");
  if (kind == COMPARISON || kind == JUNCTION) {
    level->compared = kind == COMPARISON;
    reader->expression->may_jump = PETSC_TRUE;
  }
  memcpy(text + used, meant, added + 1);
  reader->next += length;
  if (kind != BLANK) reader->last = kind;
  return 0;
}

static PetscErrorCode require_operator_before(const Reader *reader) {
  REQUIRE(reader, !after_operand(reader),
          "an operator is missing before \"%.20s\"; write numbers without units or spaces, and "
          "products with *",
          reader->next);
  return 0;
}

static PetscErrorCode read_number(Reader *reader) {
  char number[FVP_LONGEST_EXPRESSION + 1];
  const char *end = reader->next + strspn(reader->next, DIGITS);

  PetscCall(require_operator_before(reader));
  if (*end == '.') end += 1 + strspn(end + 1, DIGITS);
  if (*end == 'e' || *end == 'E') {
    const char *digits = end + 1 + (end[1] == '+' || end[1] == '-');
    if (isdigit((unsigned char)*digits)) end = digits + strspn(digits, DIGITS);
  }
  REQUIRE(reader, *end != '.', "%s", decimal_comma);
  snprintf(number, sizeof number, "%.*s", (int)(end - reader->next), reader->next);
  REQUIRE(reader, isfinite(fvp_text_to_real(number, NULL)),
          "%.30s is not finite in double precision", number);
  return emit(reader, strlen(number), number, OPERAND);
}

static PetscErrorCode refuse_name(const Reader *reader, const char *word) {
  const char *nearest = strlen(word) > 2 ? fvp_text_nearest(word, N_NAMES, names) : NULL;
  REQUIRE(reader,
          strcasecmp(word, "inf") != 0 && strcasecmp(word, "infinity") != 0 &&
              strcasecmp(word, "nan") != 0,
          "it is not finite");
  REQUIRE(reader, !nearest, "unknown name \"%s\"; did you mean \"%s\"?", word, nearest);
  REQUIRE(reader, PETSC_FALSE,
          "unknown name \"%s\"; expected a number, or an expression in x, y and z", word);
}

static PetscErrorCode read_name(Reader *reader) {
  char word[64];
  size_t length = 0;
  int i = 0;

  while (isalnum((unsigned char)reader->next[length]) || reader->next[length] == '_') length++;
  snprintf(word, sizeof word, "%.*s", (int)length, reader->next);
  if (!strcasecmp(word, "and")) return emit(reader, length, "&&", JUNCTION);
  if (!strcasecmp(word, "or")) return emit(reader, length, "||", JUNCTION);
  PetscCall(require_operator_before(reader));
  const char *name = !strcmp(word, "_pi") || !strcmp(word, "_e") ? word + 1 : word;
  while (i < N_NAMES && strcasecmp(name, names[i]) != 0) i++;
  if (i == N_NAMES) return refuse_name(reader, word);
  if (i < FIRST_CONSTANT) reader->expression->varies = PETSC_TRUE;
  if (i >= FIRST_JUMPING) reader->expression->may_jump = PETSC_TRUE;
  reader->function = names[i];
  return emit(reader, length, names[i], i < FIRST_FUNCTION ? OPERAND : FUNCTION);
}

static PetscErrorCode open_bracket(Reader *reader) {
  PetscCall(require_operator_before(reader));
  REQUIRE(reader, reader->depth < FVP_DEEPEST_EXPRESSION, "brackets nest more than %d deep",
          FVP_DEEPEST_EXPRESSION);
  reader->levels[++reader->depth] =
      (Level){.function = reader->last == FUNCTION ? reader->function : NULL};
  return emit(reader, 1, "(", OPERATOR);
}

static PetscErrorCode close_bracket(Reader *reader) {
  const Level *level = &reader->levels[reader->depth];
  REQUIRE(reader, reader->depth > 0, "a \")\" has no \"(\"");
  /* min and max take any number of arguments, so max(x, 0,5) would pass for three. */
  REQUIRE(reader, level->n_commas < 2 || !level->between_digits,
          "a comma between digits is ambiguous; write decimals with a point, and put a space "
          "after each comma");
  reader->depth--;
  return emit(reader, 1, ")", OPERAND);
}

static PetscErrorCode read_comma(Reader *reader) {
  Level *level = &reader->levels[reader->depth];
  REQUIRE(reader, level->function, "a comma only parts a function's arguments; %s", decimal_comma);
  level->n_commas++;
  level->compared = PETSC_FALSE;
  if (isdigit((unsigned char)reader->next[-1]) && isdigit((unsigned char)reader->next[1]))
    level->between_digits = PETSC_TRUE;
  return emit(reader, 1, ",", OPERATOR);
}

static PetscErrorCode read_symbol(Reader *reader) {
  const char *next = reader->next;
  int length = 1;

  for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
    const Symbol *symbol = &symbols[i];
    if (strncmp(next, symbol->typed, strlen(symbol->typed)) != 0) continue;
    if (symbol->kind == OPERAND) PetscCall(require_operator_before(reader));
    return emit(reader, strlen(symbol->typed), symbol->meant, symbol->kind);
  }
  REQUIRE(reader, *next != '=', "\"=\" is no operator; compare with ==, <= or >=");
  REQUIRE(reader, *next != '&' && *next != '|', "join conditions with && or ||");
  REQUIRE(reader, *next != '!', "\"!\" is no operator; reverse the comparison, or use !=");
  while ((next[length] & 0xC0) == 0x80) length++;
  REQUIRE(reader, PETSC_FALSE, "unexpected \"%.*s\"; write plain numbers, without units", length,
          next);
}

static PetscErrorCode read_token(Reader *reader) {
  const unsigned char first = (unsigned char)reader->next[0];

  if (isspace(first)) return emit(reader, 1, "", BLANK);
  if (first == '(') return open_bracket(reader);
  REQUIRE(reader, reader->last != FUNCTION, "%s needs its argument in brackets", reader->function);
  if (first == ')') return close_bracket(reader);
  if (first == ',') return read_comma(reader);
  if (first == '.' && isalpha((unsigned char)reader->next[1])) {
    reader->next++; /* YAML's .inf and .nan */
    return refuse_name(reader, reader->next);
  }
  if (isdigit(first) || first == '.') return read_number(reader);
  return isalpha(first) || first == '_' ? read_name(reader) : read_symbol(reader);
}

PetscErrorCode fvp_expression_respell(const char *place, const char *text,
                                      FvpExpression *expression) {
  Reader reader = {place, text, text, expression, .last = BLANK};

  *expression = (FvpExpression){0};
  FVP_REQUIRE(strlen(text) <= FVP_LONGEST_EXPRESSION,
              "%s: the expression has %zu characters, and the limit is %d", place, strlen(text),
              FVP_LONGEST_EXPRESSION);
  while (*reader.next) PetscCall(read_token(&reader));
  FVP_REQUIRE(reader.last != BLANK, "%s is empty; expected a number or an expression", place);
  REQUIRE(&reader, reader.depth == 0,
          "a \"(\" is not closed; in a case file, put an expression with commas in quotes");
  REQUIRE(&reader, after_operand(&reader), "it ends too early");
  return 0;
}
