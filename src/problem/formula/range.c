#include "problem/formula/range.h"

#include <float.h>

static const FvpRange whole_line = {-INFINITY, INFINITY};

/* After this many boxes, a search for a corner compares only the ends of its intervals. */
enum { MOST_BOXES = 4000 };

static FvpRange between(double a, double b) {
  if (isnan(a) || isnan(b)) return whole_line;
  return (FvpRange){fmin(a, b), fmax(a, b)};
}

static FvpRange join(FvpRange a, FvpRange b) {
  return (FvpRange){fmin(a.lower, b.lower), fmax(a.upper, b.upper)};
}

static PetscBool holds_zero(FvpRange a) {
  return a.lower <= 0 && a.upper >= 0;
}

static FvpRange sizes(FvpRange a) {
  const FvpRange ends = between(fabs(a.lower), fabs(a.upper));
  return (FvpRange){holds_zero(a) ? 0 : ends.lower, ends.upper};
}

static FvpRange difference(FvpRange a, FvpRange b) {
  return between(a.lower - b.upper, a.upper - b.lower);
}

static FvpRange product(FvpRange a, FvpRange b) {
  return join(between(a.lower * b.lower, a.lower * b.upper),
              between(a.upper * b.lower, a.upper * b.upper));
}

static FvpRange quotient(FvpRange a, FvpRange b) {
  if (holds_zero(b)) return whole_line;
  return join(between(a.lower / b.lower, a.lower / b.upper),
              between(a.upper / b.lower, a.upper / b.upper));
}

static FvpRange power(FvpRange a, FvpRange b) {
  const FvpRange ends = join(between(pow(a.lower, b.lower), pow(a.lower, b.upper)),
                             between(pow(a.upper, b.lower), pow(a.upper, b.upper)));
  if (a.lower >= 0) return ends;
  if (b.lower != b.upper || (holds_zero(a) && b.lower < 0)) return whole_line;
  return holds_zero(a) ? join(ends, (FvpRange){0, 0}) : ends;
}

static FvpRange modulo(FvpRange a, FvpRange b) {
  const FvpRange ratio = quotient(a, b);
  const double turns = floor(ratio.lower);
  if (turns != floor(ratio.upper)) return join(b, (FvpRange){0, 0});
  return difference(a, product(b, (FvpRange){turns, turns}));
}

static FvpRange angle(FvpRange y, FvpRange x) {
  if (holds_zero(y) && x.lower <= 0) return (FvpRange){-M_PI, M_PI};
  return join(between(atan2(y.lower, x.lower), atan2(y.lower, x.upper)),
              between(atan2(y.upper, x.lower), atan2(y.upper, x.upper)));
}

static FvpRange builtin_range(const FvpBuiltin *builtin, FvpRange a) {
  if (builtin->shape == FVP_VALLEY) a = sizes(a);
  const double first = builtin->value(a.lower), last = builtin->value(a.upper);
  const PetscBool short_enough = a.upper - a.lower < 3; /* to hold at most one crest or pole */

  if (builtin->shape == FVP_POLES && !(short_enough && first <= last)) return whole_line;
  if (builtin->shape != FVP_WAVE) return between(first, last);
  if (!short_enough) return (FvpRange){-1, 1};
  const double rise = builtin->slope(a.lower), crest = rise > 0 ? 1 : -1;
  if (rise * builtin->slope(a.upper) >= 0) return between(first, last);
  return join(between(first, last), (FvpRange){crest, crest});
}

static FvpRange equality(FvpRange a, FvpRange b) {
  const FvpRange gap = sizes(difference(a, b));
  const double slack = FVP_EQUALITY_TOLERANCE * sizes(join(a, b)).upper;
  return (FvpRange){gap.upper == 0, gap.lower <= slack};
}

static FvpRange truth(FvpRange a) {
  return (FvpRange){!holds_zero(a), a.lower != 0 || a.upper != 0};
}

static FvpRange choice(FvpRange condition, FvpRange if_true, FvpRange if_false) {
  if (!holds_zero(condition)) return if_true;
  return condition.lower == condition.upper ? if_false : join(if_true, if_false);
}

static FvpRange step_range(const FvpProgram *program, const FvpStep *step) {
  const FvpRange a = program->steps[step->a].range, b = program->steps[step->b].range;

  switch (step->operation) {
  case FVP_OP_NEGATE:
    return (FvpRange){-a.upper, -a.lower};
  case FVP_OP_SQUARE:
    return product(sizes(a), sizes(a));
  case FVP_OP_ABS:
    return sizes(a);
  case FVP_OP_BUILTIN:
    return builtin_range(&fvp_builtins[step->item], a);
  case FVP_OP_TABLE:
    return fvp_polyline_range(fvp_program_table(program, step), a);
  case FVP_OP_ADD:
    return between(a.lower + b.lower, a.upper + b.upper);
  case FVP_OP_SUBTRACT:
    return difference(a, b);
  case FVP_OP_MULTIPLY:
    return product(a, b);
  case FVP_OP_DIVIDE:
    return quotient(a, b);
  case FVP_OP_POWER:
    return power(a, b);
  case FVP_OP_HYPOT:
    return between(hypot(sizes(a).lower, sizes(b).lower), hypot(sizes(a).upper, sizes(b).upper));
  case FVP_OP_MIN:
    return (FvpRange){fmin(a.lower, b.lower), fmin(a.upper, b.upper)};
  case FVP_OP_MAX:
    return (FvpRange){fmax(a.lower, b.lower), fmax(a.upper, b.upper)};
  case FVP_OP_ATAN2:
    return angle(a, b);
  case FVP_OP_MOD:
    return modulo(a, b);
  case FVP_OP_LESS:
    return (FvpRange){a.upper < b.lower, a.lower < b.upper};
  case FVP_OP_AT_MOST:
    return (FvpRange){a.upper <= b.lower, a.lower <= b.upper};
  case FVP_OP_EQUAL:
    return equality(a, b);
  case FVP_OP_UNEQUAL:
    return difference((FvpRange){1, 1}, equality(a, b));
  case FVP_OP_AND:
    return choice(a, truth(b), (FvpRange){0, 0});
  case FVP_OP_OR:
    return choice(a, (FvpRange){1, 1}, truth(b));
  case FVP_OP_CHOOSE:
    return choice(a, b, program->steps[step->c].range);
  default:
    return whole_line;
  }
}

FvpRange fvp_range_over(FvpProgram *program, const FvpPointBox *box) {
  const FvpPoint *upper = &box->upper;
  const double ends[FVP_N_VARIABLES] = {upper->x.x, upper->x.y, upper->x.z, upper->t, upper->phi};
  FvpStep *steps = program->steps;
  unsigned moving = 0;

  fvp_program_run(program, &box->lower);
  for (int i = 0; i < FVP_N_VARIABLES; i++) {
    steps[i].range = (FvpRange){steps[i].value, ends[i]};
    if (steps[i].value != ends[i]) moving |= steps[i].depends;
  }
  for (FvpStep *step = steps + FVP_N_VARIABLES; step < steps + program->n_steps; step++)
    step->range =
        step->depends & moving ? step_range(program, step) : between(step->value, step->value);
  return steps[program->result].range;
}

/* Numbers the smooth pieces of a step, and gives those that its operands' ranges may reach. */
static FvpRange pieces(const FvpProgram *program, const FvpStep *step) {
  const FvpRange a = program->steps[step->a].range, b = program->steps[step->b].range;

  switch (step->operation) {
  case FVP_OP_ABS:
    return (FvpRange){a.lower > 0, a.upper > 0};
  case FVP_OP_BUILTIN:
    return fvp_builtins[step->item].shape == FVP_STAIRS ? step->range : (FvpRange){0, 0};
  case FVP_OP_TABLE:
    return (FvpRange){(double)fvp_polyline_piece(fvp_program_table(program, step), a.lower),
                      (double)fvp_polyline_piece(fvp_program_table(program, step), a.upper)};
  case FVP_OP_MIN:
  case FVP_OP_MAX:
    return (FvpRange){a.lower > b.upper, a.upper > b.lower};
  case FVP_OP_MOD:
    return (FvpRange){floor(quotient(a, b).lower), floor(quotient(a, b).upper)};
  case FVP_OP_LESS:
  case FVP_OP_AT_MOST:
    return step->range;
  default:
    return (FvpRange){0, 0};
  }
}

typedef struct {
  FvpProgram *program;
  FvpPoint point;
  unsigned along;
  int n_boxes;
} Search;

/* Gives a number that stands for the pieces of all steps; NaN unless each has but one. */
static double pieces_between(Search *search, double a, double b) {
  const FvpProgram *program = search->program;
  const PetscBool in_time = search->along == FVP_ON_T;
  FvpPointBox box = {search->point, search->point};
  double sum = 0;

  *(in_time ? &box.lower.t : &box.lower.phi) = a;
  *(in_time ? &box.upper.t : &box.upper.phi) = b;
  fvp_range_over(search->program, &box);
  for (int i = 0; i < program->n_varying; i++) {
    const FvpStep *step = &program->steps[program->varying[i]];
    const unsigned depends = step->depends & FVP_ON_POINT;
    if (in_time ? depends != FVP_ON_T : !(depends & FVP_ON_PHI)) continue;
    const FvpRange reached = pieces(program, step);
    if (reached.lower != reached.upper && a != b) return NAN;
    if (isfinite(reached.lower)) sum += reached.lower / (M_PI + i);
  }
  return sum;
}

static PetscBool ends_differ(Search *search, double a, double b) {
  return pieces_between(search, a, a) != pieces_between(search, b, b);
}

/* Marches with a stride that doubles where all is smooth, and halves where it may not be. */
PetscReal fvp_range_next_corner(FvpProgram *program, FvpPoint from, unsigned along, PetscReal end) {
  Search search = {program, from, along, 0};
  double a = along == FVP_ON_T ? from.t : from.phi, stride = end - a;

  while (a < end) {
    /* Corners at zero are common, and a thousand halvings away. */
    const double limit = a < 0 && end > 0 ? (a < -DBL_TRUE_MIN ? -DBL_TRUE_MIN : 0) : end;
    const double next = nextafter(a, end), b = fmin(fmax(a + stride, next), limit);
    const PetscBool by_ends = b == next || ++search.n_boxes > MOST_BOXES;
    if (by_ends ? !ends_differ(&search, a, b) : !isnan(pieces_between(&search, a, b))) {
      stride = 2 * (b == limit ? stride : b - a);
      a = b;
    } else {
      if (b == next || (a == 0 && ends_differ(&search, a, next))) return a;
      stride = fmin(stride, b - a) / 2;
    }
  }
  return end;
}
