#include "problem/formula/program.h"

static double equal(double a, double b) {
  const double gap = fabs(a - b);
  return a == b || (isfinite(gap) && gap <= FVP_EQUALITY_TOLERANCE * fmax(fabs(a), fabs(b)));
}

/* Any number but 0 is true. What is undefined stays so, unless an earlier operand has decided. */
static double truth(double a) {
  return isnan(a) ? a : a != 0;
}

static double choose(double condition, double if_true, double if_false) {
  return isnan(condition) ? condition : condition != 0 ? if_true : if_false;
}

static inline __attribute__((always_inline)) double take(const FvpProgram *program,
                                                         const FvpStep *step, PetscInt row) {
  const double a = program->steps[step->a].value, b = program->steps[step->b].value;

  switch (step->operation) {
  case FVP_OP_PARAMETER:
    return program->scope->symbols[step->item]->value;
  case FVP_OP_FIELD:
    return program->scope->symbols[step->item]->values[row];
  case FVP_OP_NEGATE:
    return -a;
  case FVP_OP_SQUARE:
    return a * a;
  case FVP_OP_ABS:
    return fabs(a);
  case FVP_OP_BUILTIN:
    return fvp_builtins[step->item].value(a);
  case FVP_OP_TABLE:
    return fvp_polyline_value(fvp_program_table(program, step), a);
  case FVP_OP_ADD:
    return a + b;
  case FVP_OP_SUBTRACT:
    return a - b;
  case FVP_OP_MULTIPLY:
    return a * b;
  case FVP_OP_DIVIDE:
    return a / b;
  case FVP_OP_POWER:
    return pow(a, b);
  case FVP_OP_HYPOT:
    return hypot(a, b);
  case FVP_OP_MIN:
    return a < b || isnan(a) ? a : b;
  case FVP_OP_MAX:
    return a > b || isnan(a) ? a : b;
  case FVP_OP_ATAN2:
    return atan2(a, b);
  case FVP_OP_MOD:
    return a - b * floor(a / b);
  case FVP_OP_LESS:
    return a < b;
  case FVP_OP_AT_MOST:
    return a <= b;
  case FVP_OP_EQUAL:
    return equal(a, b);
  case FVP_OP_UNEQUAL:
    return 1 - equal(a, b);
  case FVP_OP_AND:
    return choose(a, truth(b), 0);
  case FVP_OP_OR:
    return choose(a, 1, truth(b));
  case FVP_OP_CHOOSE:
    return choose(a, b, program->steps[step->c].value);
  default:
    return step->value;
  }
}

static unsigned own_dependence(FvpOperation operation) {
  if (operation <= FVP_OP_Z) return FVP_ON_X;
  if (operation <= FVP_OP_PHI) return operation == FVP_OP_T ? FVP_ON_T : FVP_ON_PHI;
  if (operation == FVP_OP_FIELD) return FVP_ON_FIELDS;
  return operation == FVP_OP_PARAMETER || operation == FVP_OP_TABLE ? FVP_ON_PARAMETERS : 0;
}

/* An operand that a step lacks is x, of degree 0. */
static int degree_in_phi(const FvpStep *steps, const FvpStep *step) {
  if (!(step->depends & FVP_ON_PHI)) return 0;
  if (step->operation == FVP_OP_PHI) return 1;
  const int a = steps[step->a].degree, b = steps[step->b].degree, c = steps[step->c].degree;
  switch (step->operation) {
  case FVP_OP_NEGATE:
  case FVP_OP_ADD:
  case FVP_OP_SUBTRACT:
    return PetscMax(a, b);
  case FVP_OP_MULTIPLY:
    return PetscMin(a + b, 2);
  case FVP_OP_DIVIDE:
    return b ? 2 : a;
  case FVP_OP_CHOOSE:
    return a ? 2 : PetscMax(b, c);
  default:
    return 2;
  }
}

static PetscBool same_step(const FvpStep *s, const FvpStep *t) {
  if (s->operation != t->operation) return PETSC_FALSE;
  if (s->operation == FVP_OP_NUMBER)
    return s->value == t->value && !signbit(s->value) == !signbit(t->value);
  return s->a == t->a && s->b == t->b && s->c == t->c && s->item == t->item;
}

PetscErrorCode fvp_program_add(FvpProgram *program, FvpStep step, int *index) {
  const int operands[] = {step.a, step.b, step.c};

  step.depends = own_dependence(step.operation);
  for (int i = 0; i < fvp_step_n_operands(&step); i++)
    step.depends |= program->steps[operands[i]].depends;
  step.degree = degree_in_phi(program->steps, &step);
  if (!step.depends) step = (FvpStep){FVP_OP_NUMBER, .value = take(program, &step, 0)};
  for (*index = 0; *index < program->n_steps; ++*index)
    if (same_step(&program->steps[*index], &step)) return 0;
  FVP_RESERVE(program->n_steps + 1, &program->capacity, &program->steps);
  program->steps[program->n_steps++] = step;
  return 0;
}

PetscErrorCode fvp_program_create(const FvpScope *scope, FvpProgram **program) {
  FVP_OWNED(fvp_program_destroy) FvpProgram *made = NULL;

  FVP_ALLOC(1, &made);
  *made = (FvpProgram){scope, FVP_N_VARIABLES, .capacity = FVP_N_VARIABLES, .version = -1};
  FVP_ALLOC(FVP_N_VARIABLES, &made->steps);
  for (FvpOperation v = FVP_OP_X; v <= FVP_OP_PHI; v++)
    made->steps[v] = (FvpStep){v, .depends = own_dependence(v), .degree = v == FVP_OP_PHI};
  *program = FVP_TAKE(&made);
  return 0;
}

void fvp_program_destroy(FvpProgram **program) {
  FVP_SCOPED FvpProgram *old = FVP_TAKE(program);
  if (!old) return;
  free(old->steps);
  free(old->varying);
}

/* Finds the degrees again, as if the first table of phi were linear. */
static PetscErrorCode find_bend(FvpProgram *program) {
  FVP_SCOPED FvpStep *steps = NULL;
  int bend = 0;

  FVP_ALLOC(program->n_steps, &steps);
  for (int i = 0; i < program->n_steps; i++) {
    steps[i] = program->steps[i];
    if (!bend && steps[i].operation == FVP_OP_TABLE && steps[i].a == FVP_OP_PHI) bend = i;
    steps[i].degree = bend && i == bend ? 1 : degree_in_phi(steps, steps + i);
    if (i == program->result && steps[i].degree < 2) program->bend = bend;
  }
  return 0;
}

PetscErrorCode fvp_program_finish(FvpProgram *program, int result) {
  program->result = result;
  FVP_ALLOC(program->n_steps, &program->varying);
  for (int i = FVP_N_VARIABLES; i < program->n_steps; i++)
    if (program->steps[i].depends & FVP_ON_POINT) program->varying[program->n_varying++] = i;
  return find_bend(program);
}

static void take_fixed_steps(FvpProgram *program) {
  for (FvpStep *step = program->steps; step < program->steps + program->n_steps; step++)
    if (step->depends == FVP_ON_PARAMETERS) step->value = take(program, step, 0);
  program->version = program->scope->version;
}

PetscReal fvp_program_run(FvpProgram *program, const FvpPoint *point) {
  FvpStep *steps = program->steps;

  if (program->scope && program->version != program->scope->version) take_fixed_steps(program);
  steps[FVP_OP_X].value = point->x.x;
  steps[FVP_OP_Y].value = point->x.y;
  steps[FVP_OP_Z].value = point->x.z;
  steps[FVP_OP_T].value = point->t;
  steps[FVP_OP_PHI].value = point->phi;
  for (int i = 0; i < program->n_varying; i++) {
    FvpStep *step = &steps[program->varying[i]];
    step->value = take(program, step, point->row);
  }
  return steps[program->result].value;
}

PetscBool fvp_program_same(const FvpProgram *a, const FvpProgram *b) {
  if (a->n_steps != b->n_steps || a->result != b->result) return PETSC_FALSE;
  for (int i = 0; i < a->n_steps; i++)
    if (!same_step(&a->steps[i], &b->steps[i])) return PETSC_FALSE;
  return PETSC_TRUE;
}
