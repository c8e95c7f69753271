/* What an expression can tell beside its value: slopes, bounds, corners and integrals. */
#include "harness.h"

#include "problem/case/case.h"
#include "problem/formula/integral.h"

static const char symbols[] = "parameters: {a: 2, T: 5}\n"
                              "tables:\n"
                              "  ramp: [[0, 1], [2, 5], [3, 4]]\n"
                              "  pulse: [[500, 0], [500, 1], [501, 1], [501, 0]]\n"
                              "  peak: [[-1e-3, 1], [0, 1001], [1e-3, 1]]\n";

typedef struct {
  FvpCase *spec;
  FvpFunction *function;
} Formula;

static void clear_formula(Formula *formula) {
  fvp_function_destroy(&formula->function);
  fvp_case_destroy(&formula->spec);
}

#define FORMULA(name, text) FVP_OWNED(clear_formula) Formula name = compile(text)

static Formula compile(const char *text) {
  Formula formula = {0};
  assert_ok(fvp_case_parse("a.yaml", symbols, &formula.spec));
  assert_ok(fvp_function_create_formula("here", text, formula.spec->scope, &formula.function));
  return formula;
}

static void a_formula_reports_what_it_depends_on(void **state) {
  static const struct {
    const char *text;
    unsigned depends;
    PetscBool linear;
  } rows[] = {
      {"2 * pi", 0, PETSC_TRUE},
      {"a * T", FVP_ON_PARAMETERS, PETSC_TRUE},
      {"sin(t) * y", FVP_ON_T | FVP_ON_X, PETSC_TRUE},
      {"2000 * (37 - phi)", FVP_ON_PHI, PETSC_TRUE},
      {"x < 1 ? -\u03c6 / exp(y) : 3 * (phi + 1) * x", FVP_ON_PHI | FVP_ON_X, PETSC_TRUE},
      {"phi * (1 - phi)", FVP_ON_PHI, PETSC_FALSE},
      {"1 / phi", FVP_ON_PHI, PETSC_FALSE},
      {"phi < 0 ? 1 : 2", FVP_ON_PHI, PETSC_FALSE},
      {"abs(phi)", FVP_ON_PHI, PETSC_FALSE},
      {"ramp(phi)", FVP_ON_PHI | FVP_ON_PARAMETERS, PETSC_FALSE},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    FORMULA(f, rows[i].text);
    assert_int_equal(fvp_function_depends(f.function), rows[i].depends);
    assert_int_equal(fvp_function_is_linear(f.function), rows[i].linear);
  }
}

/* Between them they use every operation and every builtin. */
static const char *const samples[] = {
    "sin(7 * phi) * cos(5 * phi) - tan(2 * phi)",
    "asin(phi) + acos(phi / 2) * atan(phi)",
    "sinh(phi) / cosh(phi - 0.5) + tanh(phi)",
    "asinh(phi) - acosh(1.5 + phi) * atanh(phi)",
    "exp(-phi) + log(phi) + ln(phi) + log2(phi) + log10(phi)",
    "sqrt(phi) * erf(phi) / erfc(phi)",
    "phi^phi + (phi - 0.5)^2 + (phi - 0.5)^3 + (phi - 0.4)^6 + (phi + 1)^-3 + 2^phi",
    "hypot(phi - 0.3, 0.1) + atan2(phi - 0.5, 0.2 - phi)",
    "min(phi, 1 - phi) + max(phi^2, 0.3) + abs(phi - 0.6)",
    "mod(3 * phi, 0.7) + sign(phi - 0.5) + floor(3 * phi) + ceil(phi) + rint(2 * phi)",
    "phi < 0.3 || phi >= 0.8 && phi != 0.9 ? -phi : ramp(4 * phi) + (phi == 0.5)",
};

static void slopes_match_differences(void **state) {
  unsigned short seed[3] = {1, 2, 3};

  (void)state;
  for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
    FORMULA(f, samples[i]);
    for (int trial = 0; trial < 20; trial++) {
      const PetscReal phi = 0.05 + 0.9 * erand48(seed), step = 1e-7;
      PetscReal value, slope;
      assert_ok(fvp_function_evaluate_at(f.function, &(FvpPoint){.phi = phi}, &value, &slope));
      const PetscReal rise = fvp_function_at(f.function, &(FvpPoint){.phi = phi + step}) -
                             fvp_function_at(f.function, &(FvpPoint){.phi = phi - step});
      assert_near(slope, rise / (2 * step), 1e-6 * (1 + fabs(slope)));
    }
  }
}

static void bounds_hold_every_value_and_close_on_it(void **state) {
  unsigned short seed[3] = {4, 5, 6};

  (void)state;
  for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
    FORMULA(f, samples[i]);
    for (int trial = 0; trial < 300; trial++) {
      const PetscReal a = 0.05 + 0.9 * erand48(seed);
      const PetscReal width = trial % 10 ? (0.95 - a) * pow(erand48(seed), 2) : 1e-9;
      const FvpRange range =
          fvp_function_range(f.function, &(FvpPointBox){{.phi = a}, {.phi = a + width}});
      for (int j = 0; j <= 10; j++) {
        const PetscReal value =
            fvp_function_at(f.function, &(FvpPoint){.phi = a + width * (j / 10.0)});
        assert_true(value >= range.lower - 1e-13 && value <= range.upper + 1e-13);
      }
      if (trial % 10 == 0) assert_near(range.lower, range.upper, 1e-3);
    }
  }
}

static void no_corner_in_time_is_stepped_over(void **state) {
  static const struct {
    const char *text;
    PetscReal corners[5]; /* up to the end, 1000 */
  } rows[] = {
      {"a * pulse(t)", {500, 501, 1000}},
      {"x * ramp((t - 100) / 60)", {100, 220, 280, 1000}},
      {"t > 700 && t < 700.001 ? phi : 0", {700, 700.001, 1000}},
      {"mod(t, 600) < 1", {1, 600, 601, 1000}},
      {"max(0, 1 - abs(t - 40))", {39, 40, 41, 1000}},
      {"sin(t / 200) > 0.5", {200 * M_PI / 6, 200 * 5 * M_PI / 6, 1000}},
      {"t < 800 ? 0 : max(0, log(t - 800))", {800, 801, 1000}},
      {"sin(t) + (x < t)", {1000}},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    FORMULA(f, rows[i].text);
    PetscReal t = 0;
    for (const PetscReal *corner = rows[i].corners; t < 1000; corner++) {
      t = fvp_function_next_corner(f.function, (FvpPoint){.t = t + 1e-10}, FVP_ON_T, 1000);
      assert_near(t, *corner, 1e-11);
    }
  }
}

static void a_step_keeps_its_earlier_value_at_the_corner(void **state) {
  FORMULA(f, "pulse(t) + 2 * (t >= 500.5)");
  PetscReal t = 0;

  (void)state;
  for (int i = 0; i < 3; i++) {
    t = fvp_function_next_corner(f.function, (FvpPoint){.t = t + 1e-10}, FVP_ON_T, 1000);
    assert_near(fvp_function_at(f.function, &(FvpPoint){.t = t}), i < 2 ? i : 3, 0);
  }
}

static void integrals_over_phi_take_in_narrow_peaks(void **state) {
  const struct {
    const char *text;
    PetscReal integral; /* from -30 to 70 */
  } rows[] = {
      {"3 + phi / 10", 500},
      {"exp(phi / 10)", 10 * (exp(7) - exp(-3))},
      {"peak(phi)", 101},
      {"a * ramp(phi) + phi", 2 * (30 + 6 + 4.5 + 4 * 67) + 2000},
      {"ramp(phi)^2", 30 + 62.0 / 3 + 61.0 / 3 + 16 * 67},
      {"ramp(phi) + peak(phi)", 30 + 6 + 4.5 + 4 * 67 + 101},
      {"ramp(2 * phi)", 30 + 3 + 2.25 + 4 * 68.5},
      {"abs(phi - 1) < 0.01 ? 5000 : 2", 100 + 2 * 99.98},
      {"1 + 300 * exp(-((phi - 3) / 0.01)^2)", 100 + 3 * sqrt(M_PI)},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    FORMULA(f, rows[i].text);
    const PetscReal up = fvp_integral_over_phi(f.function, (FvpPoint){.phi = -30}, 70);
    assert_near(up, rows[i].integral, 1e-10 * up);
    assert_near(fvp_integral_over_phi(f.function, (FvpPoint){.phi = 70}, -30), -up, 0);
  }
}

static int cube_unless_negative(const double x[3], double t, double phi, double *value,
                                void *context) {
  *value = *(double *)context * x[0] * t * phi * phi * phi;
  return phi < 0 ? 7 : 0;
}

static void a_callback_can_read_time_and_phi_and_fail(void **state) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;
  double factor = 2;
  PetscReal value, slope;

  (void)state;
  assert_ok(
      fvp_function_create_rich("source", cube_unless_negative, &factor, FVP_ON_POINT, &function));
  assert_ok(fvp_function_evaluate_at(function, &(FvpPoint){{3, 0, 0}, 5, 2, 0}, &value, &slope));
  assert_near(value, 240, 0);
  assert_near(slope, 360, 1e-6);
  assert_refused(fvp_function_evaluate_at(function, &(FvpPoint){.phi = -1}, &value, NULL),
                 "source: the callback failed at (0, 0, 0), t = 0, phi = -1, and returned 7");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_formula_reports_what_it_depends_on),
      cmocka_unit_test(slopes_match_differences),
      cmocka_unit_test(bounds_hold_every_value_and_close_on_it),
      cmocka_unit_test(no_corner_in_time_is_stepped_over),
      cmocka_unit_test(a_step_keeps_its_earlier_value_at_the_corner),
      cmocka_unit_test(integrals_over_phi_take_in_narrow_peaks),
      cmocka_unit_test(a_callback_can_read_time_and_phi_and_fail),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
