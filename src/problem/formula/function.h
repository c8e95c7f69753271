/* A scalar function of a point: a constant, an expression or a callback. Start here.
 *
 * An expression's text becomes tokens (tokens.h), which the grammar (expression.h) turns into a
 * program (program.h). Running that gives a value, slope.h a derivative, and range.h bounds. */
#pragma once

#include "problem/formula/scope.h"

typedef struct FvpFunction FvpFunction;

/* Gives a value and returns 0, or fails by returning anything else. */
typedef int FvpRichCallback(const double x[3], double t, double phi, double *value, void *context);

/* `place` names the function in messages, such as `plate.yaml:7: source`. */
PetscErrorCode fvp_function_create_constant(const char *place, PetscReal value,
                                            FvpFunction **function);

/* An expression in x, y and z. */
PetscErrorCode fvp_function_create_expression(const char *place, const char *text,
                                              FvpFunction **function);

/* One that may use t, phi and a scope too. It borrows the scope, and follows its changes. */
PetscErrorCode fvp_function_create_formula(const char *place, const char *text,
                                           const FvpScope *scope, FvpFunction **function);

PetscErrorCode fvp_function_create_callback(const char *place,
                                            double (*callback)(const double x[3], void *context),
                                            void *context, FvpFunction **function);

/* `depends` says which of FVP_ON_X, FVP_ON_T and FVP_ON_PHI the callback reads. */
PetscErrorCode fvp_function_create_rich(const char *place, FvpRichCallback *callback, void *context,
                                        unsigned depends, FvpFunction **function);
void fvp_function_destroy(FvpFunction **function);

/* A number as case files take it, such as 1e2 or 1/1000, in any locale. */
PetscErrorCode fvp_function_read_number(const char *place, const char *text, PetscReal *number);

/* The same, or a percentage such as 0.1%. */
PetscErrorCode fvp_function_read_fraction(const char *place, const char *text, PetscReal *number);

const char *fvp_function_place(const FvpFunction *function);

/* FVP_ON_X and so on; none for NULL. */
unsigned fvp_function_depends(const FvpFunction *function);

/* Refuses a function that depends on more of a point than `allowed`. It may be NULL. */
PetscErrorCode fvp_function_restrict(const FvpFunction *function, unsigned allowed);

/* It may still follow the parameters. */
PetscBool fvp_function_is_constant(const FvpFunction *function);

/* Whether it is a constant, or an expression in x, y and z alone. It may be NULL. */
PetscBool fvp_function_is_fixed(const FvpFunction *function);

/* Whether it is sure to be a + b phi, where a and b do not depend on phi. */
PetscBool fvp_function_is_linear(const FvpFunction *function);

/* A table between whose rows, and beyond whose ends, it is sure to be that; or NULL. */
const FvpPolyline *fvp_function_bends(const FvpFunction *function);

/* False only if the function is sure to be continuous in x wherever it is finite. */
PetscBool fvp_function_may_jump(const FvpFunction *function);

/* Whether two functions are the same constant, formula or callback, or both NULL. */
PetscBool fvp_function_same(const FvpFunction *a, const FvpFunction *b);

/* The first symbol that it names of those that `marked` [n_symbols] has set, or -1. */
PetscInt fvp_function_find_symbol(const FvpFunction *function, const unsigned char *marked);

/* The value at a point, finite or not; NaN if a callback fails. */
PetscReal fvp_function_at(const FvpFunction *function, const FvpPoint *point);

/* The same, but refuses a value that is not finite, with the place and the point. `slope` is NULL,
 * or gets the derivative in phi, with 0 for one that is not finite. */
PetscErrorCode fvp_function_evaluate_at(const FvpFunction *function, const FvpPoint *point,
                                        PetscReal *value, PetscReal *slope);

/* These two are for a function of x alone. */
PetscReal fvp_function_value(const FvpFunction *function, FvpVector x);
PetscErrorCode fvp_function_evaluate(const FvpFunction *function, FvpVector x, PetscReal *value);

enum { FVP_WHEREABOUTS_SIZE = 160 };

/* Writes " at (1, 0, 0), t = 5, phi = 20" with the parts that `depends` names, and returns it. */
const char *fvp_function_whereabouts(unsigned depends, const FvpPoint *point,
                                     char text[FVP_WHEREABOUTS_SIZE]);

/* As in range.h. A callback has no bounds and no corners. */
FvpRange fvp_function_range(const FvpFunction *function, const FvpPointBox *box);
PetscReal fvp_function_next_corner(const FvpFunction *function, FvpPoint from, unsigned along,
                                   PetscReal end);

/* Widens reach[s], for each table s that the value at a point is read from, to hold the argument,
 * if that depends on phi. The function may be NULL. */
void fvp_function_watch_tables(const FvpFunction *function, const FvpPoint *point, FvpRange *reach);
