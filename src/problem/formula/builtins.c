#include "problem/formula/builtins.h"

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

static double sign(double a) {
  return a > 0 ? 1 : a < 0 ? -1 : fabs(a);
}

static double nearest_whole(double a) {
  return floor(a + 0.5);
}

static double level(double a) {
  (void)a;
  return 0;
}

static double cos_slope(double a) {
  return -sin(a);
}

static double tan_slope(double a) {
  return 1 / (cos(a) * cos(a));
}

static double asin_slope(double a) {
  return 1 / sqrt(1 - a * a);
}

static double acos_slope(double a) {
  return -1 / sqrt(1 - a * a);
}

static double atan_slope(double a) {
  return 1 / (1 + a * a);
}

static double tanh_slope(double a) {
  return 1 / (cosh(a) * cosh(a));
}

static double asinh_slope(double a) {
  return 1 / hypot(1, a);
}

static double acosh_slope(double a) {
  return 1 / sqrt(a * a - 1);
}

static double atanh_slope(double a) {
  return 1 / (1 - a * a);
}

static double log_slope(double a) {
  return 1 / a;
}

static double log2_slope(double a) {
  return M_LOG2E / a;
}

static double log10_slope(double a) {
  return M_LOG10E / a;
}

static double sqrt_slope(double a) {
  return 0.5 / sqrt(a);
}

static double erf_slope(double a) {
  return M_2_SQRTPI * exp(-a * a);
}

static double erfc_slope(double a) {
  return -M_2_SQRTPI * exp(-a * a);
}

const FvpBuiltin fvp_builtins[] = {
    {"sin", sin, cos, FVP_WAVE},
    {"cos", cos, cos_slope, FVP_WAVE},
    {"tan", tan, tan_slope, FVP_POLES},
    {"asin", asin, asin_slope, FVP_RISING},
    {"acos", acos, acos_slope, FVP_FALLING},
    {"atan", atan, atan_slope, FVP_RISING},
    {"sinh", hyperbolic_sine, cosh, FVP_RISING},
    {"cosh", cosh, sinh, FVP_VALLEY},
    {"tanh", hyperbolic_tangent, tanh_slope, FVP_RISING},
    {"asinh", asinh, asinh_slope, FVP_RISING},
    {"acosh", acosh, acosh_slope, FVP_RISING},
    {"atanh", atanh, atanh_slope, FVP_RISING},
    {"exp", exp, exp, FVP_RISING},
    {"log", log, log_slope, FVP_RISING},
    {"ln", log, log_slope, FVP_RISING},
    {"log2", log2, log2_slope, FVP_RISING},
    {"log10", log10, log10_slope, FVP_RISING},
    {"sqrt", sqrt, sqrt_slope, FVP_RISING},
    {"erf", erf, erf_slope, FVP_RISING},
    {"erfc", erfc, erfc_slope, FVP_FALLING},
    {"sign", sign, level, FVP_STAIRS},
    {"floor", floor, level, FVP_STAIRS},
    {"ceil", ceil, level, FVP_STAIRS},
    {"rint", nearest_whole, level, FVP_STAIRS},
    {NULL, NULL, NULL, FVP_RISING},
};
