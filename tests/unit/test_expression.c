#include "harness.h"

#include "base/text.h"
#include "problem/formula/expression.h"
#include "problem/formula/function.h"

static const FvpVector point = {0.3, -1.7, 2.5};

static PetscReal value_of(const char *text) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;
  assert_ok(fvp_function_create_expression("here", text, &function));
  return fvp_function_value(function, point);
}

static PetscErrorCode try_expression(const char *text) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;
  return fvp_function_create_expression("plate.yaml:7: source", text, &function);
}

static void expressions_mean_what_mathematics_says(void **state) {
  const double x = point.x, y = point.y, z = point.z;
  const struct {
    const char *text;
    double value;
  } rows[] = {
      {"x + 2*y - z/4", x + 2 * y - z / 4},
      {"-x^2", -x * x},
      {"-2**2", -4},
      {"2^3^2", 512},
      {"z^-2", 1 / (z * z)},
      {"2^-z*3", pow(2, -z) * 3},
      {"1/z^2", 1 / (z * z)},
      {"1/2/z", 0.5 / z},
      {"1 - -x", 1 + x},
      {"+1.5E+3", 1500},
      {".5e-1 + 5.", 5.05},
      {"010", 10},
      {"PI", M_PI},
      {"_pi * E", M_PI * M_E},
      {"SIN (Pi * X)", sin(M_PI * x)},
      {"log(z) + ln(z) + log10(z) + log2(z)", 2 * log(z) + log10(z) + log2(z)},
      {"pow(z, x) * erf(x) * erfc(y)", pow(z, x) * erf(x) * erfc(y)},
      {"atan2(y, x) + hypot(x, y)", atan2(y, x) + hypot(x, y)},
      {"asinh(1e-12 * x) * 1e12", x},
      {"floor(y) + 10 * ceil(y) + 100 * rint(y) + 1000 * sign(y)", -1212},
      {"mod(y, 1)", 0.3},
      {"max(0,1-x) + min(x, y, z)", 1 - x + y},
      {"x < 0.5 ? 1 : y < 0 ? 2 : 3", 1},
      {"x > 0.5 ? 1 : y < 0 ? 2 : 3", 2},
      {"x > 0 and y > 0 OR z > 0", 1},
      {"x == 0.1 + 0.2 && y != 0", 1},
      {"x == 0.3000001", 0},
      {"max(x < 1, y < 1)", 1},
      {"sinh(x) + tanh(y) + tanh(1e3 * z)", sinh(x) + tanh(y) + 1},
      {"1e12 * (sinh(1e-12 * x) + tanh(1e-12 * y))", x + y},
      {"sin(x) * asin(x) - sin(x)^2 / asin(x)", sin(x) * asin(x) - pow(sin(x), 2) / asin(x)},
      {"-(1 - x)^2 * exp(1 - x) / (1 - x)", (x - 1) * exp(1 - x)},
      {"cos(sin(x) + y) + cos(sin(x) + y)^3", cos(sin(x) + y) + pow(cos(sin(x) + y), 3)},
      {"y > 0 ? log(y) * log(y) : max(log(z), x) - log(z)", 0},
      {"sqrt((0.3 - x) / 0.1) + sqrt(7 * (x - 0.3)) + sqrt((y + 1.7) / 3)", 0},
      {"(0.5 && 1) + 2 * (x && y) + 4 * (0.25 || 0) + 8 * (0 || x) + 16 * (x && 0)", 15},
      {"(1 / (x - 0.3) == 5) + 2 * (1 / (x - 0.3) != 5) + 4 * (1 / 0 == 1 / (x - 0.3))", 6},
      {"(x < 0 && log(-x)) + 2 * (x > 0 || log(-x))", 2},
      {"\u22122 \u00d7 \u03c0\u00b7x\u00b2", -2 * M_PI * x * x},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    const double value = value_of(rows[i].text);
    if (!(fabs(value - rows[i].value) <= 1e-15 * fmax(1, fabs(rows[i].value))))
      fail_msg("%s is %.17g, not %.17g", rows[i].text, value, rows[i].value);
  }
}

static void what_is_ambiguous_or_wrong_is_refused_with_its_cause(void **state) {
  static const char *const rows[][2] = {
      {"1,5", "decimals with a point"},
      {"2 * (1,5)", "decimals with a point"},
      {"1.000.000", "no separator"},
      {"max(x, 0,5)", "ambiguous"},
      {"sin(0,5)", "Too many parameters"},
      {"300 K", "without units"},
      {"300K", "without units"},
      {"20\u00b0C", "unexpected \"\u00b0\""},
      {"1 000", "operator is missing"},
      {"2x", "operator is missing"},
      {"2e", "operator is missing"},
      {"(x)(y)", "operator is missing"},
      {"x = 5", "compare with =="},
      {"0 < x < 1", "do not chain"},
      {"!(x < 1)", "reverse the comparison"},
      {"x > 0 & y > 0", "&& or ||"},
      {"sqr(x)", "did you mean \"sqrt\"?"},
      {"t * x", "unknown name \"t\""},
      {"sin x", "in brackets"},
      {"sin(x", "not closed"},
      {"x)", "has no \"(\""},
      {"x +", "ends too early"},
      {"x < 1 ? 2", "cannot read"},
      {"x * * 2", "cannot read"},
      {" ", "is empty"},
      {"1/0", "not finite"},
      {"sqrt(-1)", "not finite"},
      {"max(0, sqrt(-1))", "not finite"},
      {"max(sqrt(-1), 0)", "not finite"},
      {"min(0, sqrt(-1))", "not finite"},
      {"min(sqrt(-1), 0, 1)", "not finite"},
      {"sign(sqrt(-1))", "not finite"},
      {"sqrt(-1) ? 1 : 2", "not finite"},
      {"1 && sqrt(-1)", "not finite"},
      {"1e999", "not finite"},
      {".inf", "not finite"},
      {"NaN", "not finite"},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    assert_refused(try_expression(rows[i][0]), rows[i][1]);
    assert_non_null(strstr(fvp_error_message(), "plate.yaml:7: source"));
  }
}

static void length_and_nesting_are_limited(void **state) {
  FVP_SCOPED char *sum = NULL, *nest = NULL;

  (void)state;
  assert_ok(fvp_text_format(&sum, "10"));
  for (int i = 0; i < 999; i++) assert_ok(fvp_text_append(&sum, "+x"));
  assert_near(value_of(sum), 10 + 999 * point.x, 1e-10);
  assert_ok(fvp_text_append(&sum, " "));
  assert_refused(try_expression(sum), "limit is 2000");
  for (int i = 0; i < 65; i++) assert_ok(fvp_text_append(&nest, "("));
  assert_refused(try_expression(nest), "more than 64 deep");
}

static void any_string_of_tokens_is_read_or_refused(void **state) {
  static const char *const tokens[] = {"x",  "2",  ".",    "e",    "(",    ")",   ",",
                                       "?",  ":",  "<",    "-",    "^",    "*",   " ",
                                       "&&", "==", "sin(", "max(", "pow(", "\xC2"};
  unsigned short seed[3] = {1, 2, 3};

  (void)state;
  for (int trial = 0; trial < 20000; trial++) {
    FVP_SCOPED char *text = NULL;
    for (long n = 1 + nrand48(seed) % 8; n > 0; n--)
      assert_ok(fvp_text_append(&text, "%s", tokens[nrand48(seed) % 20]));
    const PetscErrorCode code = try_expression(text);
    assert_true(code == 0 || code == FVP_ERR_INPUT);
  }
}

static void a_repeated_call_is_evaluated_once(void **state) {
  FVP_OWNED(fvp_program_destroy) FvpProgram *program = NULL;
  FVP_SCOPED char *sum = NULL;
  double expected = 0;
  int n_calls = 0;

  (void)state;
  assert_ok(fvp_expression_compile("here", "exp(2)*cos(sin(x))+exp(2)*cos(sin(x))^2+asin(x)", NULL,
                                   &program));
  for (int i = 0; i < program->n_steps; i++)
    n_calls += program->steps[i].operation == FVP_OP_BUILTIN;
  assert_int_equal(n_calls, 3);
  for (int i = 0; i < 64; i++) {
    assert_ok(fvp_text_append(&sum, "+sin(%d*x)", i / 2));
    expected += sin((i >> 1) * point.x);
  }
  assert_near(value_of(sum), expected, 1e-13);
}

static void an_expression_without_coordinates_is_a_constant(void **state) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *constant = NULL, *varying = NULL;

  (void)state;
  assert_ok(fvp_function_create_expression("here", "exp(1) * max(2, pi)", &constant));
  assert_ok(fvp_function_create_expression("here", "0 * z", &varying));
  assert_true(fvp_function_is_constant(constant));
  assert_false(fvp_function_is_constant(varying));
}

static void a_value_that_is_not_finite_is_refused_with_its_point(void **state) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;
  PetscReal value;

  (void)state;
  assert_ok(fvp_function_create_expression("a.yaml:2: source", "log(y)", &function));
  assert_refused(fvp_function_evaluate(function, point, &value),
                 "a.yaml:2: source is not finite at (0.3, -1.7, 2.5)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(expressions_mean_what_mathematics_says),
      cmocka_unit_test(what_is_ambiguous_or_wrong_is_refused_with_its_cause),
      cmocka_unit_test(length_and_nesting_are_limited),
      cmocka_unit_test(any_string_of_tokens_is_read_or_refused),
      cmocka_unit_test(a_repeated_call_is_evaluated_once),
      cmocka_unit_test(an_expression_without_coordinates_is_a_constant),
      cmocka_unit_test(a_value_that_is_not_finite_is_refused_with_its_point),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
