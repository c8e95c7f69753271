#include "harness.h"

#include "run/study/band.h"

/* Of 7 + 3 h^order, for a scheme of second order. */
static FvpExtrapolation estimate_power(PetscReal r21, PetscReal r32, PetscReal order) {
  FvpTriple triple = {.h = {0.1, 0.1 * r21, 0.1 * r21 * r32}, .formal_order = 2};

  for (int i = 0; i < 3; i++) triple.values[i] = 7 + 3 * pow(triple.h[i], order);
  return fvp_extrapolation_estimate(&triple);
}

/* On meshes that double. */
static FvpExtrapolation estimate_values(PetscReal fine, PetscReal middle, PetscReal coarse) {
  return fvp_extrapolation_estimate(&(FvpTriple){{1, 2, 4}, {fine, middle, coarse}, 1e-9, 2});
}

static void a_power_law_gives_its_order_and_limit_for_any_ratios(void **state) {
  const PetscReal ratios[] = {1.1, 1.3, 2, 3.7}, orders[] = {0.3, 1, 2, 4};

  (void)state;
  for (int i = 0; i < 64; i++) {
    const PetscReal order = orders[i / 16], error = 3 * pow(0.1, order);
    const FvpExtrapolation estimate = estimate_power(ratios[i % 4], ratios[i / 4 % 4], order);
    assert_int_equal(estimate.trend, FVP_TREND_MONOTONE);
    assert_near(estimate.order, order, 1e-8);
    assert_near(estimate.limit, 7, 1e-8);
    assert_near(estimate.gci, 1.25 * error / (7 + error), 1e-8);
    assert_true(estimate.band > error);
  }
}

/* The first column of table 1 in Celik et al. (2008). */
static void the_published_example_is_met(void **state) {
  const FvpExtrapolation estimate =
      fvp_extrapolation_estimate(&(FvpTriple){{1, 1.5, 2}, {6.063, 5.972, 5.863}, 0, 2});

  (void)state;
  assert_near(estimate.order, 1.53, 0.005);
  assert_near(estimate.limit, 6.1685, 5e-5);
  assert_near(estimate.gci, 0.022, 5e-4);
}

static void the_band_trusts_no_order_above_the_schemes(void **state) {
  const FvpExtrapolation estimate = estimate_values(1, 2, 18);

  (void)state;
  assert_near(estimate.order, 4, 1e-12);
  assert_near(estimate.band, 1.25 / 3, 1e-12);
}

static void oscillation_is_not_extrapolated(void **state) {
  const FvpExtrapolation estimate = estimate_values(1, 2, -2);

  (void)state;
  assert_int_equal(estimate.trend, FVP_TREND_OSCILLATORY);
  assert_near(estimate.band, 4, 0);
  assert_true(isnan(estimate.limit) && isnan(estimate.gci));
}

static void changes_that_do_not_shrink_give_no_estimate(void **state) {
  const FvpExtrapolation estimates[] = {estimate_values(1, 5, 6), estimate_values(1, 5, 4),
                                        estimate_values(1, 2, 3.01), estimate_values(1, 2, 2),
                                        estimate_power(1.3, 3, -0.5)};

  (void)state;
  for (int i = 0; i < 5; i++) {
    assert_int_equal(estimates[i].trend, FVP_TREND_ABSENT);
    assert_true(isnan(estimates[i].order) && isnan(estimates[i].limit) && isnan(estimates[i].band));
  }
}

static void noise_is_not_taken_for_a_trend(void **state) {
  const FvpExtrapolation estimate = estimate_values(5, 5 + 1e-12, 5 - 1e-13);

  (void)state;
  assert_int_equal(estimate.trend, FVP_TREND_SETTLED);
  assert_near(estimate.band, 1e-9, 0);
}

static void two_values_that_agree_by_chance_keep_a_wide_band(void **state) {
  (void)state;
  assert_near(estimate_values(5, 5, 6).band, 1, 0);
}

static void equal_meshes_and_missing_values_tell_nothing(void **state) {
  (void)state;
  assert_int_equal(estimate_power(1, 2, 2).trend, FVP_TREND_UNKNOWN);
  assert_int_equal(estimate_values(1, 2, NAN).trend, FVP_TREND_UNKNOWN);
}

/* Of 7 + 3 h^2 on five meshes that double, with a scatter on the two coarsest. */
static PetscReal band_with_scatter(PetscReal scatter, PetscBool similar) {
  const PetscReal h[] = {1, 2, 4, 8, 16}, values[] = {10, 19, 55, 199 + scatter, 775 - scatter};
  return fvp_band_estimate(&(FvpLevels){5, h, values, 0, 2, similar}).band;
}

static void the_band_widens_with_the_scatter_of_all_levels(void **state) {
  (void)state;
  assert_near(band_with_scatter(0, PETSC_TRUE), 1.25 * 3, 1e-9);
  assert_true(band_with_scatter(100, PETSC_TRUE) > 1.1 * band_with_scatter(0, PETSC_TRUE));
  assert_true(band_with_scatter(400, PETSC_TRUE) > 1.1 * band_with_scatter(100, PETSC_TRUE));
  assert_true(band_with_scatter(0, PETSC_FALSE) > band_with_scatter(0, PETSC_TRUE));
}

/* The values are h^2, but the finest has strayed almost to the next. */
static void an_implausible_order_gives_a_wide_band(void **state) {
  const PetscReal h[] = {1, 2, 4}, values[] = {3.99, 4, 16};
  const FvpExtrapolation estimate = fvp_band_estimate(&(FvpLevels){3, h, values, 0, 2, PETSC_TRUE});

  (void)state;
  assert_true(estimate.order > 10);
  assert_true(estimate.band > 3.99);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_power_law_gives_its_order_and_limit_for_any_ratios),
      cmocka_unit_test(the_published_example_is_met),
      cmocka_unit_test(the_band_trusts_no_order_above_the_schemes),
      cmocka_unit_test(oscillation_is_not_extrapolated),
      cmocka_unit_test(changes_that_do_not_shrink_give_no_estimate),
      cmocka_unit_test(noise_is_not_taken_for_a_trend),
      cmocka_unit_test(two_values_that_agree_by_chance_keep_a_wide_band),
      cmocka_unit_test(equal_meshes_and_missing_values_tell_nothing),
      cmocka_unit_test(the_band_widens_with_the_scatter_of_all_levels),
      cmocka_unit_test(an_implausible_order_gives_a_wide_band),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
