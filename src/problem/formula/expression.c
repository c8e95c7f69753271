/* Recursive descent. Each function reads one part, and gives the step that holds its value. The
 * limit on an expression's length bounds the depth. */
#include "problem/formula/expression.h"

#include <string.h>

#include "problem/formula/tokens.h"

typedef struct {
  const char *place, *text;
  const FvpToken *next;
  FvpProgram *program;
} Parser;

static PetscErrorCode read_choice(Parser *parser, int *result);

static PetscErrorCode refuse_token(const Parser *parser, const char *expected) {
  FVP_REQUIRE_READABLE(parser, *parser->next->text, "expected %s at its end", expected);
  FVP_REQUIRE_READABLE(parser, PETSC_FALSE, "expected %s at \"%.20s\"", expected,
                       parser->next->text);
}

static PetscBool skip(Parser *parser, FvpTokenKind kind) {
  if (parser->next->kind != kind) return PETSC_FALSE;
  parser->next++;
  return PETSC_TRUE;
}

static PetscErrorCode apply(Parser *parser, FvpOperation operation, int a, int b, int *result) {
  return fvp_program_add(parser->program, (FvpStep){operation, .a = a, .b = b}, result);
}

/* Multiplying is many times as fast as pow(). */
static PetscErrorCode apply_power(Parser *parser, int base, int exponent, int *result) {
  const FvpStep *step = &parser->program->steps[exponent];
  const double n = step->operation == FVP_OP_NUMBER ? step->value : 0;

  if (n != 2 && n != 3 && n != 4) return apply(parser, FVP_OP_POWER, base, exponent, result);
  PetscCall(apply(parser, FVP_OP_SQUARE, base, 0, result));
  if (n == 3) return apply(parser, FVP_OP_MULTIPLY, *result, base, result);
  return n == 4 ? apply(parser, FVP_OP_SQUARE, *result, 0, result) : 0;
}

static PetscErrorCode check_table(const Parser *parser, const FvpStep *call) {
  const FvpSymbol *symbol = parser->program->scope->symbols[call->item];
  const unsigned misplaced = symbol->misplaced & parser->program->steps[call->a].depends;

  FVP_REQUIRE(
      !misplaced,
      "%s calls table \"%s\" with %s, but the heading of its file (%s) puts the argument in the "
      "second column; the argument must come first, and the value second",
      parser->place, symbol->name,
      misplaced & FVP_ON_PHI ? "phi"
      : misplaced & FVP_ON_T ? "t"
                             : "a coordinate",
      symbol->place);
  return 0;
}

static PetscErrorCode read_call(Parser *parser, const FvpToken *function, int *result) {
  const FvpOperation operation = function->operation;
  const PetscBool any_number = operation == FVP_OP_MIN || operation == FVP_OP_MAX;
  FvpStep step = {operation, .item = function->item};
  const int n_wanted = fvp_step_n_operands(&step);
  int n_given = 1;

  parser->next++;
  PetscCall(read_choice(parser, &step.a));
  for (; skip(parser, FVP_TOKEN_COMMA); n_given++) {
    PetscCall(read_choice(parser, &step.b));
    if (any_number) PetscCall(apply(parser, operation, step.a, step.b, &step.a));
  }
  if (!skip(parser, FVP_TOKEN_CLOSE)) return refuse_token(parser, "\")\"");
  *result = step.a;
  if (any_number) return 0;
  FVP_REQUIRE_READABLE(parser, n_given == n_wanted, "Too %s parameters for %.*s, which takes %d",
                       n_given > n_wanted ? "many" : "few", (int)strcspn(function->text, " ("),
                       function->text, n_wanted);
  if (operation == FVP_OP_TABLE) PetscCall(check_table(parser, &step));
  if (operation == FVP_OP_POWER) return apply_power(parser, step.a, step.b, result);
  return fvp_program_add(parser->program, step, result);
}

static PetscErrorCode read_operand(Parser *parser, int *result) {
  const FvpToken *token = parser->next;

  if (skip(parser, FVP_TOKEN_FUNCTION)) return read_call(parser, token, result);
  if (skip(parser, FVP_TOKEN_OPERAND))
    return fvp_program_add(parser->program,
                           (FvpStep){token->operation, .item = token->item, .value = token->value},
                           result);
  if (!skip(parser, FVP_TOKEN_OPEN)) return refuse_token(parser, "a number or a name");
  PetscCall(read_choice(parser, result));
  return skip(parser, FVP_TOKEN_CLOSE) ? 0 : refuse_token(parser, "\")\"");
}

static PetscErrorCode read_signed_power(Parser *parser, int *result) {
  const FvpToken *sign = parser->next;
  int exponent = 0;

  if (skip(parser, FVP_TOKEN_SUM)) {
    PetscCall(read_signed_power(parser, result));
    return sign->operation == FVP_OP_ADD ? 0 : apply(parser, FVP_OP_NEGATE, *result, 0, result);
  }
  PetscCall(read_operand(parser, result));
  if (!skip(parser, FVP_TOKEN_POWER)) return 0;
  PetscCall(read_signed_power(parser, &exponent));
  return apply_power(parser, *result, exponent, result);
}

/* Operands with operators between them that are no looser than `loosest`. */
static PetscErrorCode read_chain(Parser *parser, FvpTokenKind loosest, int *result) {
  PetscCall(read_signed_power(parser, result));
  while (parser->next->kind >= loosest && parser->next->kind <= FVP_TOKEN_PRODUCT) {
    const FvpToken *sign = parser->next++;
    int right = 0;
    PetscCall(read_chain(parser, sign->kind + 1, &right));
    PetscCall(sign->swapped ? apply(parser, sign->operation, right, *result, result)
                            : apply(parser, sign->operation, *result, right, result));
  }
  return 0;
}

static PetscErrorCode read_choice(Parser *parser, int *result) {
  FvpStep step = {.operation = FVP_OP_CHOOSE};

  PetscCall(read_chain(parser, FVP_TOKEN_OR, result));
  if (!skip(parser, FVP_TOKEN_QUESTION)) return 0;
  step.a = *result;
  PetscCall(read_choice(parser, &step.b));
  if (!skip(parser, FVP_TOKEN_COLON)) return refuse_token(parser, "the \":\" of a ? b : c");
  PetscCall(read_choice(parser, &step.c));
  return fvp_program_add(parser->program, step, result);
}

PetscErrorCode fvp_expression_compile(const char *place, const char *text, const FvpScope *scope,
                                      FvpProgram **program) {
  FVP_OWNED(fvp_program_destroy) FvpProgram *made = NULL;
  FVP_SCOPED FvpToken *tokens = NULL;
  int result = 0;

  PetscCall(fvp_tokens_read(place, text, scope, &tokens));
  PetscCall(fvp_program_create(scope, &made));
  Parser parser = {place, text, tokens, made};
  PetscCall(read_choice(&parser, &result));
  if (!skip(&parser, FVP_TOKEN_END)) return refuse_token(&parser, "an operator");
  PetscCall(fvp_program_finish(made, result));
  *program = FVP_TAKE(&made);
  return 0;
}
