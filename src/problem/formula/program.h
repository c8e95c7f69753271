/* An expression, compiled: a list of steps, each of which applies one operation to the results of
 * earlier ones. Arithmetic is done as written, with no rearranging. A step that is written twice
 * is taken once, and steps that no point can change are taken only when a parameter does. */
#pragma once

#include "problem/formula/builtins.h"
#include "problem/formula/scope.h"

typedef enum {
  /* Every program starts with these five, which a point fills. */
  FVP_OP_X,
  FVP_OP_Y,
  FVP_OP_Z,
  FVP_OP_T,
  FVP_OP_PHI,

  FVP_OP_NUMBER,
  FVP_OP_PARAMETER,
  FVP_OP_FIELD,

  /* Of one operand. */
  FVP_OP_NEGATE,
  FVP_OP_SQUARE,
  FVP_OP_ABS,
  FVP_OP_BUILTIN,
  FVP_OP_TABLE,

  /* Of two. */
  FVP_OP_ADD,
  FVP_OP_SUBTRACT,
  FVP_OP_MULTIPLY,
  FVP_OP_DIVIDE,
  FVP_OP_POWER,
  FVP_OP_HYPOT,
  FVP_OP_MIN,
  FVP_OP_MAX,

  /* These can jump. */
  FVP_OP_ATAN2,
  FVP_OP_MOD,
  FVP_OP_LESS,
  FVP_OP_AT_MOST,
  FVP_OP_EQUAL,
  FVP_OP_UNEQUAL,
  FVP_OP_AND,
  FVP_OP_OR,
  FVP_OP_CHOOSE, /* a ? b : c */
} FvpOperation;

enum { FVP_N_VARIABLES = FVP_OP_PHI + 1 };

/* Relative to the larger side of == or !=. */
#define FVP_EQUALITY_TOLERANCE 1e-11

typedef struct {
  FvpOperation operation;
  int a, b, c;      /* the operands' steps; 0 for those that it lacks */
  int item;         /* the builtin or the symbol */
  unsigned depends; /* FVP_ON_X and so on */
  int degree;       /* in phi: 0, 1, or 2 for all else */

  /* The last results. A number's value never changes. */
  double value, slope;
  FvpRange range;
} FvpStep;

typedef struct {
  const FvpScope *scope; /* borrowed; or NULL */
  int n_steps, n_varying, result;
  FvpStep *steps; /* [n_steps] */
  int *varying;   /* [n_varying] the steps after the variables that depend on the point */
  int bend;       /* the step table(phi), if the result is linear in that and in phi; else 0 */
  size_t capacity;
  PetscInt64 version; /* of the scope, when the other steps were taken */
} FvpProgram;

PetscErrorCode fvp_program_create(const FvpScope *scope, FvpProgram **program);
void fvp_program_destroy(FvpProgram **program);

/* Finds or appends a step, of which the operation, operands, item and a number's value are set. */
PetscErrorCode fvp_program_add(FvpProgram *program, FvpStep step, int *index);

/* Makes the program ready to run. */
PetscErrorCode fvp_program_finish(FvpProgram *program, int result);

/* Sets every step's value, and returns the result's. */
PetscReal fvp_program_run(FvpProgram *program, const FvpPoint *point);

PetscBool fvp_program_same(const FvpProgram *a, const FvpProgram *b);

static inline int fvp_step_n_operands(const FvpStep *step) {
  if (step->operation == FVP_OP_CHOOSE) return 3;
  return (step->operation >= FVP_OP_NEGATE) + (step->operation >= FVP_OP_ADD);
}

static inline PetscBool fvp_step_has_symbol(const FvpStep *step) {
  return step->operation == FVP_OP_PARAMETER || step->operation == FVP_OP_FIELD ||
         step->operation == FVP_OP_TABLE;
}

static inline const FvpPolyline *fvp_program_table(const FvpProgram *program, const FvpStep *step) {
  return &program->scope->symbols[step->item]->table;
}
