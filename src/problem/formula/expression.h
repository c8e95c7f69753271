/* The language of expressions: what users may type, checked and respelt for muparser, which would
 * take `1,5`, `x = 5` and `0 < x < 1` to mean something that no user does. */
#pragma once

#include "base/memory.h"

enum { FVP_LONGEST_EXPRESSION = 2000, FVP_DEEPEST_EXPRESSION = 64 };

/* The respelling of == and !=, which forgive round-off. */
#define FVP_EQUAL_OPERATOR "~"
#define FVP_UNEQUAL_OPERATOR "#"

typedef struct {
  char text[FVP_LONGEST_EXPRESSION + 1];
  PetscBool varies;   /* it names a coordinate */
  PetscBool may_jump; /* it holds something that can make it discontinuous */
} FvpExpression;

/* Refuses unknown names and characters, and what is ambiguous. muparser finds the other faults. */
PetscErrorCode fvp_expression_respell(const char *place, const char *text,
                                      FvpExpression *expression);
