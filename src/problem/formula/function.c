#include "problem/formula/function.h"

#include <string.h>

#include "base/text.h"
#include "problem/formula/expression.h"
#include "problem/formula/range.h"
#include "problem/formula/slope.h"
#include "problem/formula/tokens.h"

/* A callback's slope is a central difference over this part of phi, or of 1 where phi is 0. */
static const PetscReal difference_step = 1e-6;

struct FvpFunction {
  char *place;
  unsigned depends;
  PetscReal constant; /* if there is none of the following */
  FvpProgram *program;
  double (*callback)(const double x[3], void *context);
  FvpRichCallback *rich;
  void *context;
};

static PetscErrorCode create(const char *place, FvpFunction content, FvpFunction **function) {
  FVP_SCOPED char *copy = NULL;

  PetscCall(fvp_text_format(&copy, "%s", place));
  FVP_ALLOC(1, function);
  **function = content;
  (*function)->place = FVP_TAKE(&copy);
  return 0;
}

PetscErrorCode fvp_function_create_constant(const char *place, PetscReal value,
                                            FvpFunction **function) {
  FVP_REQUIRE(isfinite(value), "%s is %s, which is not finite", place,
              isnan(value) ? "NaN" : "infinity");
  return create(place, (FvpFunction){.constant = value}, function);
}

PetscErrorCode fvp_function_create_formula(const char *place, const char *text,
                                           const FvpScope *scope, FvpFunction **function) {
  FVP_OWNED(fvp_program_destroy) FvpProgram *program = NULL;

  PetscCall(fvp_expression_compile(place, text, scope, &program));
  const FvpStep *result = &program->steps[program->result];
  if (!result->depends) return fvp_function_create_constant(place, result->value, function);
  PetscCall(create(place, (FvpFunction){.depends = result->depends}, function));
  (*function)->program = FVP_TAKE(&program);
  return 0;
}

PetscErrorCode fvp_function_create_expression(const char *place, const char *text,
                                              FvpFunction **function) {
  return fvp_function_create_formula(place, text, NULL, function);
}

PetscErrorCode fvp_function_create_callback(const char *place,
                                            double (*callback)(const double x[3], void *context),
                                            void *context, FvpFunction **function) {
  FVP_REQUIRE(callback, "%s: the callback is NULL", place);
  return create(place, (FvpFunction){.depends = FVP_ON_X, .callback = callback, .context = context},
                function);
}

PetscErrorCode fvp_function_create_rich(const char *place, FvpRichCallback *callback, void *context,
                                        unsigned depends, FvpFunction **function) {
  FVP_REQUIRE(callback, "%s: the callback is NULL", place);
  depends &= FVP_ON_X | FVP_ON_T | FVP_ON_PHI;
  return create(place, (FvpFunction){.depends = depends, .rich = callback, .context = context},
                function);
}

void fvp_function_destroy(FvpFunction **function) {
  FVP_SCOPED FvpFunction *old = FVP_TAKE(function);
  if (!old) return;
  fvp_program_destroy(&old->program);
  free(old->place);
}

PetscErrorCode fvp_function_read_number(const char *place, const char *text, PetscReal *number) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;

  PetscCall(fvp_function_create_expression(place, text, &function));
  PetscCall(fvp_function_restrict(function, 0));
  *number = function->constant;
  return 0;
}

PetscErrorCode fvp_function_read_fraction(const char *place, const char *text, PetscReal *number) {
  FVP_SCOPED char *bare = NULL;
  const char *sign = strrchr(text, '%');

  if (!sign || sign[1 + strspn(sign + 1, " ")])
    return fvp_function_read_number(place, text, number);
  PetscCall(fvp_text_format(&bare, "%.*s", (int)(sign - text), text));
  PetscCall(fvp_function_read_number(place, bare, number));
  *number /= 100;
  return 0;
}

const char *fvp_function_place(const FvpFunction *function) {
  return function->place;
}

unsigned fvp_function_depends(const FvpFunction *function) {
  return function ? function->depends : 0;
}

PetscErrorCode fvp_function_restrict(const FvpFunction *function, unsigned allowed) {
  const unsigned excess = fvp_function_depends(function) & FVP_ON_POINT & ~allowed;
  const char *must = allowed ? "" : " must be a number, and";

  FVP_REQUIRE(!(excess & FVP_ON_PHI),
              "%s%s cannot depend on phi; a conductivity, capacity, source, flux, h or emissivity "
              "can",
              function->place, must);
  FVP_REQUIRE(!excess, "%s%s cannot depend on %s", function->place, must,
              excess & FVP_ON_X   ? "x, y or z"
              : excess & FVP_ON_T ? "t"
                                  : "a field");
  return 0;
}

PetscBool fvp_function_is_constant(const FvpFunction *function) {
  return !(function->depends & FVP_ON_POINT);
}

PetscBool fvp_function_is_fixed(const FvpFunction *function) {
  return function && !function->callback && !function->rich && !(function->depends & ~FVP_ON_X);
}

PetscBool fvp_function_is_linear(const FvpFunction *function) {
  const FvpProgram *program = function->program;
  return program ? program->steps[program->result].degree < 2 : !(function->depends & FVP_ON_PHI);
}

const FvpPolyline *fvp_function_bends(const FvpFunction *function) {
  const FvpProgram *program = function->program;
  return program && program->bend ? fvp_program_table(program, program->steps + program->bend)
                                  : NULL;
}

PetscBool fvp_function_may_jump(const FvpFunction *function) {
  const FvpProgram *program = function->program;

  if (!program) return (function->depends & FVP_ON_X) != 0;
  for (const FvpStep *step = program->steps; step < program->steps + program->n_steps; step++) {
    const PetscBool stairs =
        step->operation == FVP_OP_BUILTIN && fvp_builtins[step->item].shape == FVP_STAIRS;
    if ((step->depends & FVP_ON_X) &&
        (step->operation >= FVP_OP_ATAN2 || step->operation == FVP_OP_TABLE || stairs))
      return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

PetscBool fvp_function_same(const FvpFunction *a, const FvpFunction *b) {
  if (a == b || !a || !b) return a == b;
  if (a->program || b->program)
    return a->program && b->program && fvp_program_same(a->program, b->program);
  return a->callback == b->callback && a->rich == b->rich && a->context == b->context &&
         a->constant == b->constant && a->depends == b->depends;
}

PetscInt fvp_function_find_symbol(const FvpFunction *function, const unsigned char *marked) {
  const FvpProgram *program = function ? function->program : NULL;

  for (int i = 0; program && i < program->n_steps; i++)
    if (fvp_step_has_symbol(&program->steps[i]) && marked[program->steps[i].item])
      return program->steps[i].item;
  return -1;
}

static PetscReal call(const FvpFunction *function, const FvpPoint *point, int *status) {
  const double x[3] = {point->x.x, point->x.y, point->x.z};
  double value = NAN;

  if (function->callback) return function->callback(x, function->context);
  if (!function->rich) return function->constant;
  *status = function->rich(x, point->t, point->phi, &value, function->context);
  return *status ? NAN : value;
}

PetscReal fvp_function_at(const FvpFunction *function, const FvpPoint *point) {
  int status;
  return function->program ? fvp_program_run(function->program, point)
                           : call(function, point, &status);
}

static PetscReal slope_by_difference(const FvpFunction *function, const FvpPoint *point) {
  const PetscReal step = difference_step * (point->phi != 0 ? fabs(point->phi) : 1);
  FvpPoint above = *point, below = *point;

  above.phi += step;
  below.phi -= step;
  return (fvp_function_at(function, &above) - fvp_function_at(function, &below)) / (2 * step);
}

const char *fvp_function_whereabouts(unsigned depends, const FvpPoint *point,
                                     char text[FVP_WHEREABOUTS_SIZE]) {
  const size_t size = FVP_WHEREABOUTS_SIZE;
  int n = 0;

  *text = '\0';
  if (depends & (FVP_ON_X | FVP_ON_FIELDS))
    n += snprintf(text, size, " at " FVP_POINT_FORMAT, FVP_POINT(point->x));
  if (depends & FVP_ON_T)
    n += snprintf(text + n, size - n, "%s t = %.8g", n ? "," : " at", point->t);
  if (depends & FVP_ON_PHI)
    snprintf(text + n, size - n, "%s phi = %.8g", n ? "," : " at", point->phi);
  return text;
}

PetscErrorCode fvp_function_evaluate_at(const FvpFunction *function, const FvpPoint *point,
                                        PetscReal *value, PetscReal *slope) {
  FvpProgram *program = function->program;
  char at[FVP_WHEREABOUTS_SIZE];
  int status = 0;

  *value = program ? fvp_program_run(program, point) : call(function, point, &status);
  FVP_REQUIRE(!status, "%s: the callback failed%s, and returned %d", function->place,
              fvp_function_whereabouts(function->depends, point, at), status);
  FVP_REQUIRE(isfinite(*value), "%s is not finite%s: it is %s", function->place,
              fvp_function_whereabouts(function->depends, point, at),
              isnan(*value) ? "NaN" : "infinite");
  if (!slope) return 0;
  *slope = 0;
  if (function->depends & FVP_ON_PHI)
    *slope = program ? fvp_slope_of_run(program) : slope_by_difference(function, point);
  if (!isfinite(*slope)) *slope = 0;
  return 0;
}

PetscReal fvp_function_value(const FvpFunction *function, FvpVector x) {
  return fvp_function_at(function, &(FvpPoint){.x = x});
}

PetscErrorCode fvp_function_evaluate(const FvpFunction *function, FvpVector x, PetscReal *value) {
  return fvp_function_evaluate_at(function, &(FvpPoint){.x = x}, value, NULL);
}

FvpRange fvp_function_range(const FvpFunction *function, const FvpPointBox *box) {
  if (function->program) return fvp_range_over(function->program, box);
  if (function->callback || function->rich) return (FvpRange){-INFINITY, INFINITY};
  return (FvpRange){function->constant, function->constant};
}

PetscReal fvp_function_next_corner(const FvpFunction *function, FvpPoint from, unsigned along,
                                   PetscReal end) {
  if (!function->program || !(function->depends & along)) return end;
  return fvp_range_next_corner(function->program, from, along, end);
}

/* Walks back from the result, through the branches that were chosen. */
void fvp_function_watch_tables(const FvpFunction *function, const FvpPoint *point,
                               FvpRange *reach) {
  const unsigned needed = FVP_ON_PHI | FVP_ON_PARAMETERS;
  unsigned char used[FVP_N_VARIABLES + 2 * FVP_LONGEST_EXPRESSION];

  if ((fvp_function_depends(function) & needed) != needed) return;
  FvpProgram *program = function->program;
  fvp_program_run(program, point);
  for (int i = 0; i < program->n_steps; i++) used[i] = i == program->result;
  for (int i = program->n_steps - 1; i >= FVP_N_VARIABLES; i--) {
    const FvpStep *step = &program->steps[i];
    const PetscReal a = program->steps[step->a].value;
    if (!used[i] || !step->degree) continue;
    used[step->a] = 1;
    used[step->operation == FVP_OP_CHOOSE && a == 0 ? step->c : step->b] = 1;
    if (step->operation != FVP_OP_TABLE) continue;
    FvpRange *seen = &reach[step->item];
    *seen = (FvpRange){fmin(seen->lower, a), fmax(seen->upper, a)};
  }
}
