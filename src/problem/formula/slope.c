#include "problem/formula/slope.h"

/* Zero times anything is zero here, so that |u|^(1/4) u has a slope at u = 0. */
static double times(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

static double step_slope(const FvpProgram *program, const FvpStep *step) {
  const FvpStep *first = &program->steps[step->a], *second = &program->steps[step->b];
  const double a = first->value, b = second->value, da = first->slope, db = second->slope;

  switch (step->operation) {
  case FVP_OP_PHI:
    return 1;
  case FVP_OP_NEGATE:
    return -da;
  case FVP_OP_SQUARE:
    return times(2 * a, da);
  case FVP_OP_ABS:
    return a < 0 ? -da : da;
  case FVP_OP_BUILTIN:
    return times(fvp_builtins[step->item].slope(a), da);
  case FVP_OP_TABLE:
    return times(fvp_polyline_slope(fvp_program_table(program, step), a), da);
  case FVP_OP_ADD:
    return da + db;
  case FVP_OP_SUBTRACT:
    return da - db;
  case FVP_OP_MULTIPLY:
    return times(da, b) + times(a, db);
  case FVP_OP_DIVIDE:
    return (da - times(step->value, db)) / b;
  case FVP_OP_POWER:
    return times(times(b, pow(a, b - 1)), da) + times(step->value, times(log(a), db));
  case FVP_OP_HYPOT:
    return times(a * da + b * db, 1 / step->value);
  case FVP_OP_MIN:
    return a < b ? da : db;
  case FVP_OP_MAX:
    return a > b ? da : db;
  case FVP_OP_ATAN2:
    return (b * da - a * db) / (a * a + b * b);
  case FVP_OP_MOD:
    return da - floor(a / b) * db;
  case FVP_OP_CHOOSE:
    return a != 0 ? db : program->steps[step->c].slope;
  default:
    return 0;
  }
}

PetscReal fvp_slope_of_run(FvpProgram *program) {
  for (FvpStep *step = program->steps; step < program->steps + program->n_steps; step++)
    if (step->degree) step->slope = step_slope(program, step);
  return program->steps[program->result].slope;
}
