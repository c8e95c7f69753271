#include "harness.h"

#include "cli/options/arguments.h"

enum { MOST_WORDS = 32, LONGEST_LINE = 256 };

typedef struct {
  char line[LONGEST_LINE]; /* which the options point into */
  FvpOptions options;
} Parsed;

static void clear(Parsed *parsed) {
  fvp_options_clear(&parsed->options);
}

/* The words of `line` are separated by single spaces, so two in a row enclose an empty one. */
static const FvpOptions *parse(Parsed *parsed, const char *line) {
  char *words[MOST_WORDS] = {"fvpoisson"}, *rest = parsed->line;
  int n_words = 1;

  clear(parsed);
  snprintf(parsed->line, sizeof parsed->line, "%s", line);
  while (rest) words[n_words++] = strsep(&rest, " ");
  assert_ok(fvp_arguments_parse(n_words, words, &parsed->options));
  return &parsed->options;
}

static void one_dash_two_dashes_and_an_equals_sign_mean_the_same(void **state) {
  static const char *const lines[] = {"-grad ls1.5 -n 8", "--grad ls1.5 --n 8",
                                      "--grad=ls1.5 --n=8", "solve -grad=ls1.5 -n=8",
                                      "-grad d0 -n 8 -grad ls1.5 solve"};
  FVP_OWNED(clear) Parsed parsed = {0};

  (void)state;
  for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
    const FvpOptions *options = parse(&parsed, lines[i]);
    assert_string_equal(options->mistake, "");
    assert_int_equal(options->command, FVP_COMMAND_SOLVE);
    assert_string_equal(options->grad, "ls1.5");
    assert_int_equal(options->n, 8);
    assert_int_equal(options->seed, -1);
  }
}

static void each_mistake_is_named_with_its_remedy(void **state) {
  static const char *const rows[][2] = {
      {"-gard ls", "unknown option -gard; did you mean -grad?"},
      {"-gradient ls", "did you mean -grad?"},
      {"-Case x", "did you mean -case?"},
      {"--output x.h5", "did you mean -o?"},
      {"--max-outer 3", "did you mean -max_outer?"},
      {"--ls-weights area", "did you mean -ls_weights?"},
      {"-tolerance 1e-6", "did you mean -tol?"},
      {"-outer_tol 1e-6", "did you mean -outer?"},
      {"-xyzzy", "unknown option -xyzzy; -help lists the options"},
      {"stduy -case x", "did you mean study?"},
      {"plate.yaml", "-case plate.yaml"},
      {"-case x plate.msh", "\"plate.msh\" is no command"},
      {"mesh solve", "\"solve\" is no command"},
      {"-case", "-case needs a value"},
      {"-case -n 4", "-case needs a value"},
      {"-case  -n 4", "-case needs a value"},
      {"--o=", "-o needs a value"},
      {"--json=yes", "-json takes no value"},
      {"-n 0", "-n: expected a whole number from 1 to"},
      {"-n -4", "not \"-4\""},
      {"-n 6.5", "not \"6.5\""},
      {"-n 64x", "not \"64x\""},
      {"-n 99999999999999999999", "-n: expected a whole number"},
      {"-dim 4", "from 2 to 3"},
      {"-scale 0", "-scale: expected a positive number"},
      {"-scale nan", "-scale: expected a positive number"},
      {"-scale 1,5", "not \"1,5\""},
      {"-levels 3", "-levels is an option of \"fvpoisson study\", not of \"solve\""},
      {"study -parts 2", "-parts is an option of \"fvpoisson mesh\""},
      {"mesh -grad ls", "-grad is an option of \"fvpoisson solve\", not of \"mesh\""},
      {"-n 0 -dim 4", "-n: "},
  };
  FVP_OWNED(clear) Parsed parsed = {0};

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    const char *mistake = parse(&parsed, rows[i][0])->mistake;
    if (!strstr(mistake, rows[i][1])) fail_msg("%s gives \"%s\"", rows[i][0], mistake);
  }
}

static void help_counts_wherever_it_stands(void **state) {
  static const char *const lines[] = {"-help", "--help", "-h", "help", "study -h", "-gard ls -h"};
  FVP_OWNED(clear) Parsed parsed = {0};

  (void)state;
  for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
    assert_true(parse(&parsed, lines[i])->help);
}

static void petsc_gets_its_own_options_alone(void **state) {
  static const char *const expected[] = {"fvpoisson", "-ksp_monitor",       "-pc_type",
                                         "gamg",      "-pc_gamg_threshold", "-1",
                                         "-log_view", "-outer_ksp_monitor"};
  FVP_OWNED(clear) Parsed parsed = {0};
  const FvpOptions *options = parse(&parsed, "-ksp_monitor -n 4 --pc_type=gamg -pc_gamg_threshold "
                                             "-1 -outer plain -log_view -outer_ksp_monitor");

  (void)state;
  assert_string_equal(options->mistake, "");
  assert_string_equal(options->outer, "plain");
  assert_int_equal(options->petsc_words.n_texts, sizeof expected / sizeof *expected);
  for (int i = 0; i < options->petsc_words.n_texts; i++)
    assert_string_equal(options->petsc_words.texts[i], expected[i]);
}

static void the_recorded_command_can_be_pasted_into_a_shell(void **state) {
  FVP_OWNED(clear) Parsed parsed = {0};

  (void)state;
  assert_string_equal(parse(&parsed, "-case it's.yaml -o $x.h5")->command_line,
                      "fvpoisson -case 'it'\\''s.yaml' -o '$x.h5'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(one_dash_two_dashes_and_an_equals_sign_mean_the_same),
      cmocka_unit_test(each_mistake_is_named_with_its_remedy),
      cmocka_unit_test(help_counts_wherever_it_stands),
      cmocka_unit_test(petsc_gets_its_own_options_alone),
      cmocka_unit_test(the_recorded_command_can_be_pasted_into_a_shell),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
