/* Numbers as the summary prints them beside a band. */
#include "harness.h"
#include "run/report/digits.h"

static void a_band_sets_the_last_digit(void **state) {
  static const struct {
    double value, band;
    const char *text;
  } rows[] = {{68.21123, 0.0054, "68.211 +- 0.006"},
              {68.21123, 0.0123, "68.211 +- 0.013"},
              {-0.52, 0.3, "-0.5 +- 0.4"},
              {12345.6, 321, "12300 +- 400"},
              {-0.0004, 0.02, "0.00 +- 0.03"},
              {2.50003e-7, 4e-11, "2.5000e-07 +- 5e-11"},
              {9.9996e8, 3e5, "1.0000e+09 +- 4e+05"},
              {3, 0, "3 +- 0"},
              {3.14159, INFINITY, "infinite"}};

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    assert_string_equal(fvp_digits_banded(rows[i].value, rows[i].band).text, rows[i].text);
  assert_string_equal(fvp_digits_within(293.15678, 0.04, 6).text, "293.16");
  assert_string_equal(fvp_digits_within(293.15678, 0, 6).text, "293.157");
}

static void the_printed_interval_holds_the_true_one_and_little_more(void **state) {
  unsigned short seed[3] = {1, 2, 3};

  (void)state;
  for (int i = 0; i < 20000; i++) {
    const double value = (erand48(seed) - 0.5) * pow(10, 40 * erand48(seed) - 20);
    const double band = fabs(value) * pow(10, 1 - 12 * erand48(seed));
    const FvpDigits digits = fvp_digits_banded(value, band);
    char *end;
    const double shown = strtod(digits.text, &end), width = strtod(end + strlen(" +- "), NULL);
    if (fabs(shown - value) + band > width * (1 + 1e-4) || width > 1.6 * band)
      fail_msg("%.17g +- %.17g is printed as %s", value, band, digits.text);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_band_sets_the_last_digit),
      cmocka_unit_test(the_printed_interval_holds_the_true_one_and_little_more),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
