/* A scalar function of position: a constant, an expression in x, y and z, or a callback. */
#pragma once

#include "base/memory.h"
#include "base/vector.h"

typedef struct FvpFunction FvpFunction;

/* `place` names the function in messages, such as `plate.yaml:7: source`. */
PetscErrorCode fvp_function_create_constant(const char *place, PetscReal value,
                                            FvpFunction **function);
PetscErrorCode fvp_function_create_expression(const char *place, const char *text,
                                              FvpFunction **function);
PetscErrorCode fvp_function_create_callback(const char *place,
                                            double (*callback)(const double x[3], void *context),
                                            void *context, FvpFunction **function);
void fvp_function_destroy(FvpFunction **function);

PetscBool fvp_function_is_constant(const FvpFunction *function);

/* False only if the function is sure to be continuous wherever it is finite. */
PetscBool fvp_function_may_jump(const FvpFunction *function);

/* Whether two functions are the same constant, formula or callback. */
PetscBool fvp_function_same(const FvpFunction *a, const FvpFunction *b);

const char *fvp_function_place(const FvpFunction *function);

/* The value at a point in space, finite or not. */
PetscReal fvp_function_value(const FvpFunction *function, FvpVector x);

/* The same, but refuses a value that is not finite, with the place and the point. */
PetscErrorCode fvp_function_evaluate(const FvpFunction *function, FvpVector x, PetscReal *value);

/* A number as case files take it, such as 1e2 or 1/1000, in any locale. */
PetscErrorCode fvp_function_read_number(const char *place, const char *text, PetscReal *number);
