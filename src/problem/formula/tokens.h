/* The words of an expression. What users may have meant otherwise is refused here, such as `1,5`,
 * `x = 5` and `0 < x < 1`. */
#pragma once

#include "problem/formula/program.h"

enum { FVP_LONGEST_EXPRESSION = 2000, FVP_DEEPEST_EXPRESSION = 64 };

/* Those between two operands come first, from the loosest to the tightest. */
typedef enum {
  FVP_TOKEN_OR,
  FVP_TOKEN_AND,
  FVP_TOKEN_COMPARISON,
  FVP_TOKEN_SUM,
  FVP_TOKEN_PRODUCT,
  FVP_TOKEN_POWER,
  FVP_TOKEN_QUESTION,
  FVP_TOKEN_COLON,
  FVP_TOKEN_COMMA,
  FVP_TOKEN_OPEN,
  FVP_TOKEN_CLOSE,
  FVP_TOKEN_OPERAND,
  FVP_TOKEN_FUNCTION,
  FVP_TOKEN_END,
} FvpTokenKind;

typedef struct {
  FvpTokenKind kind;
  FvpOperation operation;
  PetscBool swapped; /* a > b is b < a */
  int item;
  double value;
  const char *text; /* from here to the expression's end */
} FvpToken;

/* Makes a list that ends with FVP_TOKEN_END, in which brackets match. The caller frees it. */
PetscErrorCode fvp_tokens_read(const char *place, const char *text, const FvpScope *scope,
                               FvpToken **tokens);

/* Refuses a name for a symbol that expressions could not use, or that means something already. */
PetscErrorCode fvp_tokens_check_name(const char *place, const FvpScope *scope, FvpSymbolKind kind,
                                     const char *name);

/* Refuses an expression. `reader` has its place and text. */
#define FVP_REQUIRE_READABLE(reader, condition, format, ...)                                       \
  FVP_REQUIRE(condition, "%s: cannot read \"%.200s\": " format, (reader)->place,                   \
              (reader)->text __VA_OPT__(, ) __VA_ARGS__)
