/* With r21 = h2 / h1, r32 = h3 / h2, the changes e21 = f2 - f1 and e32 = f3 - f2, and s the sign of
 * their ratio, the order p solves
 *
 *   |e32 / e21| = r21^p (r32^p - s) / (r21^p - s).
 *
 * Celik et al. iterate on this with an absolute value, which turns a diverging sequence into a
 * positive order. The right side rises with p, so bisection finds the root or shows that none is
 * positive. */
#include "run/study/extrapolation.h"

#include <math.h>

const char *const fvp_trend_names[] = {"unknown", "monotone", "oscillatory", "absent", "settled"};

static const PetscReal safety_factor = 1.25;

/* A value that grows as log(1 / h) shows an order just either side of zero, and has no limit. */
static const PetscReal least_order = 0.1, most_order = 64;

static PetscReal ratio_of_changes(PetscReal r21, PetscReal r32, PetscReal sign, PetscReal order) {
  return (pow(r32, order) - sign) / (1 - sign * pow(r21, -order));
}

/* NaN if it is below the least. */
static PetscReal observed_order(PetscReal r21, PetscReal r32, PetscReal ratio) {
  const PetscReal sign = copysign(1, ratio);
  PetscReal low = least_order, high = most_order;

  if (fabs(ratio) <= ratio_of_changes(r21, r32, sign, low)) return NAN;
  for (int i = 0; i < 64; i++) {
    const PetscReal middle = (low + high) / 2;
    if (ratio_of_changes(r21, r32, sign, middle) < fabs(ratio))
      low = middle;
    else
      high = middle;
  }
  return low;
}

FvpExtrapolation fvp_extrapolation_unknown(void) {
  return (FvpExtrapolation){FVP_TREND_UNKNOWN, NAN, NAN, NAN, NAN};
}

FvpExtrapolation fvp_extrapolation_estimate(const FvpTriple *triple) {
  const PetscReal *f = triple->values, e21 = f[1] - f[0], e32 = f[2] - f[1];
  const PetscReal r21 = triple->h[1] / triple->h[0], r32 = triple->h[2] / triple->h[1];
  FvpExtrapolation estimate = fvp_extrapolation_unknown();

  if (!(r21 > 1 && r32 > 1 && isfinite(e21) && isfinite(e32))) return estimate;
  if (fabs(e21) <= triple->noise) {
    /* Two values may agree by chance, so the band still answers for the third. */
    const PetscReal band = fmax(triple->noise, fabs(e32));
    return (FvpExtrapolation){FVP_TREND_SETTLED, NAN, f[0], NAN, band};
  }
  estimate.order = observed_order(r21, r32, e32 / e21);
  if (isnan(estimate.order)) {
    estimate.trend = FVP_TREND_ABSENT;
  } else if (e32 / e21 < 0) {
    estimate.trend = FVP_TREND_OSCILLATORY;
    estimate.band = fmax(fabs(e21), fabs(e32));
  } else {
    const PetscReal error = e21 / (pow(r21, estimate.order) - 1);
    const PetscReal trusted_order = fmin(estimate.order, triple->formal_order);
    estimate.trend = FVP_TREND_MONOTONE;
    estimate.limit = f[0] - error;
    estimate.gci = safety_factor * fabs(error / f[0]);
    estimate.band = safety_factor * fabs(e21) / (pow(r21, trusted_order) - 1);
  }
  return estimate;
}
