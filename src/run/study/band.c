#include "run/study/band.h"

#include <math.h>

enum { N_TRIAL_ORDERS = 100 };

/* An order below the first, or above the scheme's by more than the second, is an accident. */
static const PetscReal least_plausible = 0.5, most_excess = 0.5;

/* Of the fitted error, and of the error at half the scheme's order where the observed one is an
 * accident. */
static const PetscReal fitted_safety = 1.25, accident_safety = 2;

/* Further factors, for three levels and for more. With the 1.25 above, three unrelated meshes get
 * Roache's factor of 3. */
static const PetscReal similar_doubt[] = {1.2, 1}, unrelated_doubt[] = {2.4, 1.6};

typedef struct {
  PetscReal error;   /* of the finest value */
  PetscReal scatter; /* its standard deviation about the fit */
} Fit;

/* Fits  value - finest = a h^order - error.  A level's scatter is taken to grow as its error does,
 * at the scheme's order, which gives the weights. */
static Fit fit_power(const FvpLevels *levels, PetscReal order) {
  const PetscInt n = levels->n_levels;
  PetscReal w = 0, wx = 0, wy = 0, wxx = 0, wxy = 0, squares = 0;

  for (PetscInt i = 0; i < n; i++) {
    const PetscReal h = levels->h[i] / levels->h[0], weight = pow(h, -2 * levels->formal_order);
    const PetscReal x = pow(h, order) - 1, y = levels->values[i] - levels->values[0];
    w += weight;
    wx += weight * x;
    wy += weight * y;
    wxx += weight * x * x;
    wxy += weight * x * y;
  }
  const PetscReal a = (w * wxy - wx * wy) / (w * wxx - wx * wx), offset = (wy - a * wx) / w;
  for (PetscInt i = 0; i < n; i++) {
    const PetscReal h = levels->h[i] / levels->h[0];
    const PetscReal miss = levels->values[i] - levels->values[0] - a * (pow(h, order) - 1) - offset;
    squares += miss * miss * pow(h, -2 * levels->formal_order);
  }
  return (Fit){a - offset, sqrt(squares / (n - 3))};
}

static PetscReal fitted_band(const FvpLevels *levels) {
  Fit best = {0, INFINITY};

  for (int i = 0; i <= N_TRIAL_ORDERS; i++) {
    const PetscReal span = levels->formal_order - least_plausible;
    const Fit fit = fit_power(levels, least_plausible + span * i / N_TRIAL_ORDERS);
    if (fit.scatter < best.scatter) best = fit;
  }
  return isfinite(best.scatter) ? fitted_safety * fabs(best.error) + best.scatter : 0;
}

/* The largest error that any coarser level implies, at half the scheme's order. */
static PetscReal cautious_error(const FvpLevels *levels) {
  PetscReal most = 0;

  for (PetscInt i = 1; i < levels->n_levels; i++)
    most = fmax(most, fabs(levels->values[i] - levels->values[0]) /
                          (pow(levels->h[i] / levels->h[0], levels->formal_order / 2) - 1));
  return most;
}

FvpExtrapolation fvp_band_estimate(const FvpLevels *levels) {
  const PetscReal *h = levels->h, *f = levels->values;
  const PetscBool several = levels->n_levels > 3;
  FvpExtrapolation estimate = fvp_extrapolation_estimate(
      &(FvpTriple){{h[0], h[1], h[2]}, {f[0], f[1], f[2]}, levels->noise, levels->formal_order});

  if (estimate.trend != FVP_TREND_MONOTONE && estimate.trend != FVP_TREND_OSCILLATORY)
    return estimate;
  if (several) estimate.band = fmax(estimate.band, fitted_band(levels));
  estimate.band *= (levels->similar ? similar_doubt : unrelated_doubt)[several];
  if (estimate.trend == FVP_TREND_OSCILLATORY || estimate.order < least_plausible ||
      estimate.order > levels->formal_order + most_excess)
    estimate.band = fmax(estimate.band, accident_safety * cautious_error(levels));
  return estimate;
}
