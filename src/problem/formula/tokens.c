#include "problem/formula/tokens.h"

#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define REQUIRE FVP_REQUIRE_READABLE

enum { LONGEST_NAME = 63 };

typedef struct {
  const char *typed;
  FvpTokenKind kind;
  FvpOperation operation;
  double value; /* of a number or an exponent; or SWAPPED */
} Spelling;

enum { SWAPPED = -1 };

static FvpToken token_of(const Spelling *spelling) {
  return (FvpToken){spelling->kind, spelling->operation, spelling->value == SWAPPED,
                    .value = spelling->value};
}

/* Beside the builtins. The first N_TIMELESS need no scope. */
static const Spelling words[] = {
    {"x", FVP_TOKEN_OPERAND, FVP_OP_X, 0},           {"y", FVP_TOKEN_OPERAND, FVP_OP_Y, 0},
    {"z", FVP_TOKEN_OPERAND, FVP_OP_Z, 0},           {"pi", FVP_TOKEN_OPERAND, FVP_OP_NUMBER, M_PI},
    {"_pi", FVP_TOKEN_OPERAND, FVP_OP_NUMBER, M_PI}, {"e", FVP_TOKEN_OPERAND, FVP_OP_NUMBER, M_E},
    {"_e", FVP_TOKEN_OPERAND, FVP_OP_NUMBER, M_E},   {"abs", FVP_TOKEN_FUNCTION, FVP_OP_ABS, 0},
    {"pow", FVP_TOKEN_FUNCTION, FVP_OP_POWER, 0},    {"hypot", FVP_TOKEN_FUNCTION, FVP_OP_HYPOT, 0},
    {"min", FVP_TOKEN_FUNCTION, FVP_OP_MIN, 0},      {"max", FVP_TOKEN_FUNCTION, FVP_OP_MAX, 0},
    {"mod", FVP_TOKEN_FUNCTION, FVP_OP_MOD, 0},      {"atan2", FVP_TOKEN_FUNCTION, FVP_OP_ATAN2, 0},
    {"and", FVP_TOKEN_AND, FVP_OP_AND, 0},           {"or", FVP_TOKEN_OR, FVP_OP_OR, 0},
    {"t", FVP_TOKEN_OPERAND, FVP_OP_T, 0},           {"phi", FVP_TOKEN_OPERAND, FVP_OP_PHI, 0},
};
enum { N_WORDS = sizeof words / sizeof *words, N_TIMELESS = N_WORDS - 2 };

/* A sign comes before those that it starts with. */
static const Spelling signs[] = {
    {"**", FVP_TOKEN_POWER, FVP_OP_POWER, 0},
    {"^", FVP_TOKEN_POWER, FVP_OP_POWER, 0},
    {"+", FVP_TOKEN_SUM, FVP_OP_ADD, 0},
    {"-", FVP_TOKEN_SUM, FVP_OP_SUBTRACT, 0},
    {"*", FVP_TOKEN_PRODUCT, FVP_OP_MULTIPLY, 0},
    {"/", FVP_TOKEN_PRODUCT, FVP_OP_DIVIDE, 0},
    {"<=", FVP_TOKEN_COMPARISON, FVP_OP_AT_MOST, 0},
    {">=", FVP_TOKEN_COMPARISON, FVP_OP_AT_MOST, SWAPPED},
    {"<", FVP_TOKEN_COMPARISON, FVP_OP_LESS, 0},
    {">", FVP_TOKEN_COMPARISON, FVP_OP_LESS, SWAPPED},
    {"==", FVP_TOKEN_COMPARISON, FVP_OP_EQUAL, 0},
    {"!=", FVP_TOKEN_COMPARISON, FVP_OP_UNEQUAL, 0},
    {"&&", FVP_TOKEN_AND, FVP_OP_AND, 0},
    {"||", FVP_TOKEN_OR, FVP_OP_OR, 0},
    {"?", FVP_TOKEN_QUESTION, FVP_OP_CHOOSE, 0},
    {":", FVP_TOKEN_COLON, FVP_OP_CHOOSE, 0},
    {"\u2212", FVP_TOKEN_SUM, FVP_OP_SUBTRACT, 0},     /* minus sign */
    {"\u2013", FVP_TOKEN_SUM, FVP_OP_SUBTRACT, 0},     /* en dash */
    {"\u00d7", FVP_TOKEN_PRODUCT, FVP_OP_MULTIPLY, 0}, /* multiplication sign */
    {"\u00b7", FVP_TOKEN_PRODUCT, FVP_OP_MULTIPLY, 0}, /* middle dot */
    {"\u00b2", FVP_TOKEN_POWER, FVP_OP_POWER, 2},      /* with its exponent */
    {"\u00b3", FVP_TOKEN_POWER, FVP_OP_POWER, 3},
    {"\u2264", FVP_TOKEN_COMPARISON, FVP_OP_AT_MOST, 0},
    {"\u2265", FVP_TOKEN_COMPARISON, FVP_OP_AT_MOST, SWAPPED},
    {"\u03c0", FVP_TOKEN_OPERAND, FVP_OP_NUMBER, M_PI},
    {"\u03c6", FVP_TOKEN_OPERAND, FVP_OP_PHI, 0},
};

/* The whole expression, or what one pair of brackets holds. */
typedef struct {
  PetscBool of_function; /* these are a function's arguments */
  PetscInt n_commas;
  PetscBool compared;       /* the present clause has a comparison */
  PetscBool between_digits; /* a comma stood between two digits */
} Level;

typedef struct {
  const char *place, *text, *next;
  const FvpScope *scope;
  FvpToken *end;     /* of the list so far */
  FvpTokenKind last; /* FVP_TOKEN_END at the start */
  PetscInt depth;
  Level levels[FVP_DEEPEST_EXPRESSION + 1];
} Reader;

static const char decimal_comma[] = "write decimals with a point, and thousands with no separator";

static PetscBool is_among(char letter, const char *set) {
  return letter && strchr(set, letter);
}

static PetscBool after_operand(const Reader *reader) {
  return reader->last == FVP_TOKEN_OPERAND || reader->last == FVP_TOKEN_CLOSE;
}

static PetscErrorCode require_operator_before(const Reader *reader) {
  REQUIRE(reader, !after_operand(reader),
          "an operator is missing before \"%.20s\"; write numbers without units or spaces, and "
          "products with *",
          reader->next);
  return 0;
}

/* Adds a token for the next `length` bytes. */
static PetscErrorCode emit(Reader *reader, size_t length, FvpToken token) {
  Level *level = &reader->levels[reader->depth];

  if (token.kind >= FVP_TOKEN_OPERAND || token.kind == FVP_TOKEN_OPEN)
    PetscCall(require_operator_before(reader));
  REQUIRE(reader, token.kind != FVP_TOKEN_COMPARISON || !level->compared,
          "comparisons do not chain; write a < x && x < b");
  if (token.kind <= FVP_TOKEN_COMPARISON ||
      (token.kind >= FVP_TOKEN_QUESTION && token.kind <= FVP_TOKEN_COMMA))
    level->compared = token.kind == FVP_TOKEN_COMPARISON;
  token.text = reader->next;
  *reader->end++ = token;
  reader->next += length;
  reader->last = token.kind;
  return 0;
}

static PetscErrorCode emit_number(Reader *reader, size_t length, double value) {
  return emit(reader, length, (FvpToken){FVP_TOKEN_OPERAND, FVP_OP_NUMBER, .value = value});
}

static PetscErrorCode read_number(Reader *reader) {
  char number[FVP_LONGEST_EXPRESSION + 1];
  const char *end = reader->next + strspn(reader->next, DIGITS);

  PetscCall(require_operator_before(reader));
  if (*end == '.') end += 1 + strspn(end + 1, DIGITS);
  REQUIRE(reader, *reader->next != '.' || end > reader->next + 1, "a point has no digits");
  if (*end == 'e' || *end == 'E') {
    const char *digits = end + 1 + (end[1] == '+' || end[1] == '-');
    if (is_among(*digits, DIGITS)) end = digits + strspn(digits, DIGITS);
  }
  REQUIRE(reader, *end != '.', "%s", decimal_comma);
  snprintf(number, sizeof number, "%.*s", (int)(end - reader->next), reader->next);
  const double value = fvp_text_to_real(number, NULL);
  REQUIRE(reader, isfinite(value), "%.30s is not finite in double precision", number);
  return emit_number(reader, strlen(number), value);
}

static PetscErrorCode refuse_name(const Reader *reader, const char *word) {
  const PetscInt n_symbols = reader->scope ? reader->scope->n_symbols : 0;
  FVP_SCOPED const char **names = NULL;
  PetscInt n_names = 0;

  REQUIRE(reader,
          strcasecmp(word, "inf") != 0 && strcasecmp(word, "infinity") != 0 &&
              strcasecmp(word, "nan") != 0,
          "it is not finite");
  while (fvp_builtins[n_names].name) n_names++;
  FVP_ALLOC(n_symbols + n_names + N_WORDS, &names);
  for (n_names = 0; n_names < n_symbols; n_names++)
    names[n_names] = reader->scope->symbols[n_names]->name;
  for (const FvpBuiltin *builtin = fvp_builtins; builtin->name; builtin++)
    names[n_names++] = builtin->name;
  for (int i = 0; i < N_TIMELESS; i++) names[n_names++] = words[i].typed;
  const char *nearest = strlen(word) > 2 ? fvp_text_nearest(word, n_names, names) : NULL;
  REQUIRE(reader, !nearest, "unknown name \"%s\"; did you mean \"%s\"?", word, nearest);
  REQUIRE(reader, PETSC_FALSE, "unknown name \"%s\"; expected a number, or an expression in %s",
          word, reader->scope ? "x, y, z, t, phi and the case's parameters" : "x, y and z");
}

static PetscBool find_word(const char *word, int n_words,
                           int (*compare)(const char *, const char *), FvpToken *token) {
  for (int i = 0; i < n_words; i++) {
    *token = token_of(&words[i]);
    if (!compare(word, words[i].typed)) return PETSC_TRUE;
  }
  for (int i = 0; fvp_builtins[i].name; i++) {
    *token = (FvpToken){FVP_TOKEN_FUNCTION, FVP_OP_BUILTIN, .item = i};
    if (!compare(word, fvp_builtins[i].name)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

static PetscErrorCode emit_symbol(Reader *reader, size_t length, PetscInt symbol) {
  static const FvpOperation operations[] = {
      [FVP_PARAMETER] = FVP_OP_PARAMETER, [FVP_TABLE] = FVP_OP_TABLE, [FVP_FIELD] = FVP_OP_FIELD};
  const FvpSymbolKind kind = reader->scope->symbols[symbol]->kind;

  return emit(reader, length,
              (FvpToken){kind == FVP_TABLE ? FVP_TOKEN_FUNCTION : FVP_TOKEN_OPERAND,
                         operations[kind], .item = (int)symbol});
}

/* A case's own name in its own letter case comes first, so that E or T can be a parameter. */
static PetscErrorCode read_name(Reader *reader) {
  const size_t length = strspn(reader->next, LETTERS DIGITS);
  char word[LONGEST_NAME + 2];
  FvpToken token;

  snprintf(word, sizeof word, "%.*s", (int)length, reader->next);
  PetscInt symbol = fvp_scope_find(reader->scope, word);
  if (symbol >= 0) return emit_symbol(reader, length, symbol);
  REQUIRE(reader, !reader->scope || strcmp(word, "T") != 0 || after_operand(reader),
          "unknown name \"T\"; write phi for the temperature, and t for the time");
  if (find_word(word, reader->scope ? N_WORDS : N_TIMELESS, strcasecmp, &token))
    return emit(reader, length, token);
  PetscCall(require_operator_before(reader));
  symbol = fvp_scope_find_loosely(reader->scope, word);
  return symbol >= 0 ? emit_symbol(reader, length, symbol) : refuse_name(reader, word);
}

static PetscErrorCode open_bracket(Reader *reader) {
  const PetscBool of_function = reader->last == FVP_TOKEN_FUNCTION;

  PetscCall(emit(reader, 1, (FvpToken){.kind = FVP_TOKEN_OPEN}));
  REQUIRE(reader, reader->depth < FVP_DEEPEST_EXPRESSION, "brackets nest more than %d deep",
          FVP_DEEPEST_EXPRESSION);
  reader->levels[++reader->depth] = (Level){.of_function = of_function};
  return 0;
}

static PetscErrorCode close_bracket(Reader *reader) {
  const Level *level = &reader->levels[reader->depth];
  REQUIRE(reader, reader->depth > 0, "a \")\" has no \"(\"");
  /* min and max take any number of arguments, so max(x, 0,5) would pass for three. */
  REQUIRE(reader, level->n_commas < 2 || !level->between_digits,
          "a comma between digits is ambiguous; write decimals with a point, and put a space "
          "after each comma");
  reader->depth--;
  return emit(reader, 1, (FvpToken){.kind = FVP_TOKEN_CLOSE});
}

static PetscErrorCode read_comma(Reader *reader) {
  Level *level = &reader->levels[reader->depth];
  REQUIRE(reader, level->of_function, "a comma only parts a function's arguments; %s",
          decimal_comma);
  level->n_commas++;
  if (is_among(reader->next[-1], DIGITS) && is_among(reader->next[1], DIGITS))
    level->between_digits = PETSC_TRUE;
  return emit(reader, 1, (FvpToken){.kind = FVP_TOKEN_COMMA});
}

static PetscErrorCode read_sign(Reader *reader) {
  const char *next = reader->next;
  int length = 1;

  for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
    const FvpToken token = token_of(&signs[i]);
    if (strncmp(next, signs[i].typed, strlen(signs[i].typed)) != 0) continue;
    if (token.operation == FVP_OP_PHI && !reader->scope) break;
    PetscCall(emit(reader, strlen(signs[i].typed), token));
    return token.kind == FVP_TOKEN_POWER && token.value ? emit_number(reader, 0, token.value) : 0;
  }
  REQUIRE(reader, *next != '=', "\"=\" is no operator; compare with ==, <= or >=");
  REQUIRE(reader, *next != '&' && *next != '|', "join conditions with && or ||");
  REQUIRE(reader, *next != '!', "\"!\" is no operator; reverse the comparison, or use !=");
  while ((next[length] & 0xC0) == 0x80) length++;
  REQUIRE(reader, PETSC_FALSE, "unexpected \"%.*s\"; write plain numbers, without units", length,
          next);
}

static PetscErrorCode read_token(Reader *reader) {
  const char first = reader->next[0];
  const size_t n_blanks = !strncmp(reader->next, "\u00a0", 2) ? 2 : is_among(first, " \t\n\v\f\r");

  reader->next += n_blanks;
  if (n_blanks) return 0;
  if (first == '(') return open_bracket(reader);
  REQUIRE(reader, reader->last != FVP_TOKEN_FUNCTION, "%.*s needs its argument in brackets",
          (int)strspn(reader->end[-1].text, LETTERS DIGITS), reader->end[-1].text);
  if (first == ')') return close_bracket(reader);
  if (first == ',') return read_comma(reader);
  if (first == '.' && is_among(reader->next[1], LETTERS)) {
    reader->next++; /* YAML's .inf and .nan */
    return refuse_name(reader, reader->next);
  }
  if (is_among(first, DIGITS ".")) return read_number(reader);
  return is_among(first, LETTERS) ? read_name(reader) : read_sign(reader);
}

PetscErrorCode fvp_tokens_read(const char *place, const char *text, const FvpScope *scope,
                               FvpToken **tokens) {
  FVP_REQUIRE(strlen(text) <= FVP_LONGEST_EXPRESSION,
              "%s: the expression has %zu characters, and the limit is %d", place, strlen(text),
              FVP_LONGEST_EXPRESSION);
  FVP_CALLOC(strlen(text) + 1, tokens);
  Reader reader = {place, text, text, scope, *tokens, .last = FVP_TOKEN_END};
  while (*reader.next) PetscCall(read_token(&reader));
  FVP_REQUIRE(reader.last != FVP_TOKEN_END, "%s is empty; expected a number or an expression",
              place);
  REQUIRE(&reader, reader.depth == 0,
          "a \"(\" is not closed; in a case file, put an expression with commas in quotes");
  REQUIRE(&reader, reader.last != FVP_TOKEN_FUNCTION, "%s needs its argument in brackets",
          reader.end[-1].text);
  REQUIRE(&reader, after_operand(&reader), "it ends too early");
  *reader.end = (FvpToken){FVP_TOKEN_END, .text = reader.next};
  return 0;
}

PetscErrorCode fvp_tokens_check_name(const char *place, const FvpScope *scope, FvpSymbolKind kind,
                                     const char *name) {
  const char *noun = fvp_scope_noun(kind);
  const PetscInt other = fvp_scope_find(scope, name);
  FvpToken token;

  FVP_REQUIRE(is_among(*name, LETTERS) && !name[strspn(name, LETTERS DIGITS)] &&
                  strlen(name) <= LONGEST_NAME,
              "%s: \"%.100s\" cannot name a %s; use up to %d letters from a to z, digits and _, "
              "and start with a letter",
              place, name, noun, LONGEST_NAME);
  FVP_REQUIRE(!find_word(name, N_WORDS, strcmp, &token),
              "%s: \"%s\" already has a meaning in expressions; give the %s another name", place,
              name, noun);
  FVP_REQUIRE(other < 0, "%s: \"%s\" is already a %s (%s); give this %s another name", place, name,
              fvp_scope_noun(scope->symbols[other]->kind), scope->symbols[other]->place, noun);
  return 0;
}
