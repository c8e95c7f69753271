/* Gauss's rule of three points, on each smooth piece, in strides that halve until two halves agree
 * with the whole and the function's bounds show no peak between the samples. A function
 * that is linear between the rows of a table needs only the midpoints. */
#include "problem/formula/integral.h"

static const PetscReal tolerance = 1e-12; /* of the integral over a stride */

/* As fractions of a piece: peaks are looked for down to the first, and accuracy down to the second.
 */
static const PetscReal finest_search = 1e-4, finest_stride = 1e-9;

enum { MOST_CORNERS = 100000, MOST_HALVINGS = 2000 };

static PetscReal gauss(const FvpFunction *function, FvpPoint point, PetscReal a, PetscReal b,
                       FvpRange *seen) {
  static const PetscReal nodes[] = {-0.7745966692414834, 0, 0.7745966692414834};
  static const PetscReal weights[] = {5, 8, 5};
  PetscReal sum = 0;

  for (int i = 0; i < 3; i++) {
    point.phi = (a + b) / 2 + nodes[i] * (b - a) / 2;
    const PetscReal value = fvp_function_at(function, &point);
    *seen = (FvpRange){fmin(seen->lower, value), fmax(seen->upper, value)};
    sum += weights[i] * value;
  }
  return sum / 18 * (b - a);
}

static PetscBool may_hide_peak(const FvpFunction *function, FvpPoint point, PetscReal a,
                               PetscReal b, FvpRange seen) {
  FvpPointBox box = {point, point};

  box.lower.phi = nextafter(a, b);
  box.upper.phi = b;
  const PetscReal excess = fvp_function_range(function, &box).upper - seen.upper;
  return isfinite(excess) && excess > 8 * (seen.upper - seen.lower) + 1e-3 * fabs(seen.upper);
}

static PetscReal over_piece(const FvpFunction *function, FvpPoint point, PetscReal end) {
  const PetscReal length = end - point.phi;
  PetscReal a = point.phi, stride = length, sum = 0;

  for (int n_halvings = 0; a < end && isfinite(sum);) {
    const PetscReal b = fmin(fmax(a + stride, nextafter(a, end)), end), middle = (a + b) / 2;
    FvpRange seen = {INFINITY, -INFINITY};
    const PetscReal whole = gauss(function, point, a, b, &seen);
    const PetscReal halves =
        gauss(function, point, a, middle, &seen) + gauss(function, point, middle, b, &seen);
    const PetscReal error = (whole - halves) / 63; /* of the halves: the rule is of order 6 */
    const PetscBool rough =
        (stride > finest_stride * length && fabs(error) > tolerance * fabs(halves)) ||
        (stride > finest_search * length && may_hide_peak(function, point, a, b, seen));
    if (rough && n_halvings++ < MOST_HALVINGS) {
      stride /= 2;
      continue;
    }
    sum += halves - error;
    a = b;
    stride *= 2;
  }
  return sum;
}

static PetscBool is_flat(const FvpFunction *function, FvpPoint from, PetscReal end) {
  FvpPointBox box = {from, from};

  box.upper.phi = end;
  const FvpRange range = fvp_function_range(function, &box);
  return range.lower == range.upper;
}

static PetscReal by_midpoint(const FvpFunction *function, FvpPoint from, PetscReal end) {
  const PetscReal length = end - from.phi;

  from.phi = (from.phi + end) / 2;
  return length * fvp_function_at(function, &from);
}

static PetscReal over_rows(const FvpFunction *function, const FvpPolyline *table, FvpPoint from,
                           PetscReal upper) {
  PetscReal sum = 0;

  for (PetscInt piece = fvp_polyline_piece(table, from.phi); from.phi < upper; piece++) {
    const PetscReal row = fvp_polyline_end(table, piece), corner = PetscMin(row, upper);
    sum += by_midpoint(function, from, corner);
    from.phi = corner;
  }
  return sum;
}

static PetscReal over_pieces(const FvpFunction *function, FvpPoint from, PetscReal upper) {
  PetscReal sum = 0;

  if (is_flat(function, from, upper)) return by_midpoint(function, from, upper);
  for (int i = 0; from.phi < upper; i++) {
    FvpPoint beyond = from;
    beyond.phi = nextafter(from.phi, upper);
    const PetscReal corner =
        i < MOST_CORNERS ? fvp_function_next_corner(function, beyond, FVP_ON_PHI, upper) : upper;
    sum += over_piece(function, from, corner);
    from.phi = corner;
  }
  return sum;
}

PetscReal fvp_integral_over_phi(const FvpFunction *function, FvpPoint from, PetscReal end) {
  const FvpPolyline *table = fvp_function_bends(function);
  const PetscReal start = from.phi, upper = PetscMax(start, end);

  if (!isfinite(end - start) || fvp_function_is_linear(function))
    return by_midpoint(function, from, end);
  from.phi = PetscMin(start, end);
  const PetscReal sum =
      table ? over_rows(function, table, from, upper) : over_pieces(function, from, upper);
  return end < start ? -sum : sum;
}
