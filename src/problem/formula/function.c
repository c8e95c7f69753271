#include "problem/formula/function.h"

#include <muParserDLL.h>
#include <string.h>

#include "base/text.h"
#include "problem/formula/repeats.h"

/* Relative to the larger side of == or !=. */
static const double equality_tolerance = 1e-11;

/* muparser's rank for an operator that binds tighter than && and looser than +. */
enum { COMPARISON_PRECEDENCE = 4 };

struct FvpFunction {
  char *place;
  PetscReal constant;

  muParserHandle_t parser;
  double *variables; /* [3 + FVP_MOST_REPEATS] the parser's x, y and z, then repeated calls */
  char *formula;
  PetscBool may_jump;

  double (*callback)(const double x[3], void *context);
  void *context;
};

static double equal(double a, double b) {
  return fabs(a - b) <= equality_tolerance * fmax(fabs(a), fabs(b));
}

static double unequal(double a, double b) {
  return 1 - equal(a, b);
}

static double modulo(double a, double b) {
  return a - b * floor(a / b);
}

/* The C library's sinh and tanh go through expm1, which takes twice as long as exp. Only small and
 * huge arguments need it. */
static PetscBool suits_exp(double a) {
  return fabs(a) > 0.25 && fabs(a) < 300;
}

static double hyperbolic_sine(double a) {
  if (!suits_exp(a)) return sinh(a);
  const double power = exp(a);
  return (power - 1 / power) / 2;
}

static double hyperbolic_tangent(double a) {
  if (!suits_exp(a)) return tanh(a);
  const double power = exp(2 * a);
  return (power - 1) / (power + 1);
}

static void define_names(muParserHandle_t parser, double *variables) {
  mupDefineVar(parser, "x", &variables[0]);
  mupDefineVar(parser, "y", &variables[1]);
  mupDefineVar(parser, "z", &variables[2]);
  mupDefineConst(parser, "pi", M_PI);
  mupDefineConst(parser, "e", M_E);
  mupDefineFun1(parser, "erf", erf, 1);
  mupDefineFun1(parser, "erfc", erfc, 1);
  mupDefineFun1(parser, "floor", floor, 1);
  mupDefineFun1(parser, "ceil", ceil, 1);
  mupDefineFun2(parser, "pow", pow, 1);
  mupDefineFun2(parser, "hypot", hypot, 1);
  mupDefineFun2(parser, "mod", modulo, 1);
  mupDefineFun1(parser, "sinh", hyperbolic_sine, 1);
  mupDefineFun1(parser, "tanh", hyperbolic_tangent, 1);
  /* muparser's own lose digits. */
  mupDefineFun1(parser, "asinh", asinh, 1);
  mupDefineFun1(parser, "atanh", atanh, 1);
  mupDefineOprt(parser, FVP_EQUAL_OPERATOR, equal, COMPARISON_PRECEDENCE, 0, 1);
  mupDefineOprt(parser, FVP_UNEQUAL_OPERATOR, unequal, COMPARISON_PRECEDENCE, 0, 1);
}

static PetscErrorCode share_repeats(FvpFunction *function, FvpExpression *expression) {
  const int n_repeats = fvp_repeats_share(expression->text);

  if (!n_repeats) return 0;
  for (int i = 0; i < n_repeats; i++)
    mupDefineVar(function->parser, (char[]){(char)('A' + i), '\0'}, &function->variables[3 + i]);
  mupSetExpr(function->parser, expression->text);
  mupEval(function->parser);
  if (mupError(function->parser))
    FVP_FAIL(PETSC_ERR_LIB, "%s: muparser: %s", function->place, mupGetErrorMsg(function->parser));
  return 0;
}

static PetscErrorCode create(const char *place, FvpFunction **function) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *made = NULL;

  FVP_CALLOC(1, &made);
  PetscCall(fvp_text_format(&made->place, "%s", place));
  *function = FVP_TAKE(&made);
  return 0;
}

PetscErrorCode fvp_function_create_constant(const char *place, PetscReal value,
                                            FvpFunction **function) {
  FVP_REQUIRE(isfinite(value), "%s is %s, which is not finite", place,
              isnan(value) ? "NaN" : "infinity");
  PetscCall(create(place, function));
  (*function)->constant = value;
  return 0;
}

PetscErrorCode fvp_function_create_expression(const char *place, const char *text,
                                              FvpFunction **function) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *made = NULL;
  FvpExpression expression;

  PetscCall(fvp_expression_respell(place, text, &expression));
  PetscCall(create(place, &made));
  PetscCall(fvp_text_format(&made->formula, "%s", expression.text));
  FVP_CALLOC(3 + FVP_MOST_REPEATS, &made->variables);
  made->may_jump = expression.may_jump;
  made->parser = mupCreate(muBASETYPE_FLOAT);
  if (!made->parser) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  define_names(made->parser, made->variables);
  mupSetExpr(made->parser, made->formula);
  const double value = mupEval(made->parser); /* only this parses the text */
  FVP_REQUIRE(!mupError(made->parser), "%s: cannot read \"%.200s\": %.300s", place, text,
              mupGetErrorMsg(made->parser));
  if (!expression.varies) return fvp_function_create_constant(place, value, function);
  PetscCall(share_repeats(made, &expression));
  *function = FVP_TAKE(&made);
  return 0;
}

PetscErrorCode fvp_function_create_callback(const char *place,
                                            double (*callback)(const double x[3], void *context),
                                            void *context, FvpFunction **function) {
  FVP_REQUIRE(callback, "%s: the callback is NULL", place);
  PetscCall(create(place, function));
  (*function)->callback = callback;
  (*function)->context = context;
  (*function)->may_jump = PETSC_TRUE;
  return 0;
}

void fvp_function_destroy(FvpFunction **function) {
  FVP_SCOPED FvpFunction *old = FVP_TAKE(function);
  if (!old) return;
  if (old->parser) mupRelease(old->parser);
  free(old->variables);
  free(old->formula);
  free(old->place);
}

PetscBool fvp_function_is_constant(const FvpFunction *function) {
  return !function->parser && !function->callback;
}

PetscBool fvp_function_may_jump(const FvpFunction *function) {
  return function->may_jump;
}

PetscBool fvp_function_same(const FvpFunction *a, const FvpFunction *b) {
  if (a == b) return PETSC_TRUE;
  if (a->parser || b->parser) return a->parser && b->parser && !strcmp(a->formula, b->formula);
  return a->callback == b->callback && a->context == b->context && a->constant == b->constant;
}

const char *fvp_function_place(const FvpFunction *function) {
  return function->place;
}

PetscReal fvp_function_value(const FvpFunction *function, FvpVector x) {
  if (function->parser) {
    function->variables[0] = x.x;
    function->variables[1] = x.y;
    function->variables[2] = x.z;
    return mupEval(function->parser);
  }
  if (function->callback) return function->callback((double[]){x.x, x.y, x.z}, function->context);
  return function->constant;
}

PetscErrorCode fvp_function_evaluate(const FvpFunction *function, FvpVector x, PetscReal *value) {
  *value = fvp_function_value(function, x);
  FVP_REQUIRE(isfinite(*value), "%s is not finite at " FVP_POINT_FORMAT ": it is %s",
              function->place, FVP_POINT(x), isnan(*value) ? "NaN" : "infinite");
  return 0;
}

PetscErrorCode fvp_function_read_number(const char *place, const char *text, PetscReal *number) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;

  PetscCall(fvp_function_create_expression(place, text, &function));
  FVP_REQUIRE(fvp_function_is_constant(function),
              "%s must be a number, and cannot depend on x, y or z", place);
  *number = function->constant;
  return 0;
}
