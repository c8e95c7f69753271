/* The grammar of expressions, from the loosest to the tightest:
 *   a ? b : c     ||     &&     < <= > >= == !=     + -     * /     a sign     ^
 * The choice and the power group from the right. */
#pragma once

#include "problem/formula/program.h"

/* Without a scope, the only variables are x, y and z. */
PetscErrorCode fvp_expression_compile(const char *place, const char *text, const FvpScope *scope,
                                      FvpProgram **program);
