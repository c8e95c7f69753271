#include "harness.h"

#include "problem/formula/point.h"
#include "problem/sheet/sheet.h"

static void assert_reads(const char *text, int n_columns, PetscInt n_rows,
                         const PetscReal *expected) {
  FvpSheet sheet;

  if (fvp_sheet_parse("a.csv", text, n_columns, &sheet))
    fail_msg("%s\n%s", text, fvp_error_message());
  FVP_SCOPED PetscReal *numbers = sheet.numbers;
  assert_int_equal(sheet.n_rows, n_rows);
  for (PetscInt i = 0; i < n_rows * n_columns; i++)
    if (numbers[i] != expected[i])
      fail_msg("%s\ngives %.17g for %.17g", text, numbers[i], expected[i]);
}

static void a_table_reads_alike_however_it_is_saved(void **state) {
  static const PetscReal expected[] = {-20, 0.5, 400, 1.125, 1200, 1234.5};
  static const char *const texts[] = {
      "-20,0.5\n400,1.125\n1200,1234.5",
      "304 steel, hot\r\n\r\nT,k\r\nC,W/mK\r\n-20, .5\r\n,\r\n400, 1.125\r\n1200, 1234.5\r\n\r\n",
      "sep=;\nT;k\n-20;0,5\n400;1,125\n1200;1234,5\n",
      "T;k\r-20;0,5\r400;1,125\r1.200;1.234,5\r",
      "\u221220;50%\n400;1,125\n1\u00a0200;1 234,5\n",
      "\"T\",\"k\"\n\"-20\",\"0,5\"\n\"400\",\"1,125\"\n\"1200\",\"1234,5\"\n",
      "-20,0.5\n400,1.125\n\"1,200\",\"1,234.5\"\n",
      "T\tk\n-20\t0,5\n400\t1,125\n1200\t1234,5\n",
      "# T k\n  -2.0D+01   5.0E-01\n  400 1.125 # measured\n 1200\t1234.5\n",
      "Steel no. 304 data\n-20 0,5\n400 1,125\n1200 1234,5\n",
      ",T,k\n0,-20,0.5\n1,400,1.125\n2,1200,1234.5\n",
      ";;;\n;T;k;note\n;-20;0.5;cold\n;400;1.125;\n;1'200;1'234.5;\n;Source: the supplier;;\n",
      "| T | k |\n|---|---|\n| -20 | 0.5 |\n| 400 | 1.125 |\n| 1200 | 1234.5 |\n",
  };

  (void)state;
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) assert_reads(texts[i], 2, 3, expected);
}

static void a_heading_shows_an_argument_in_the_second_column(void **state) {
  const unsigned any = FVP_ON_X | FVP_ON_T | FVP_ON_PHI;
  const struct {
    const char *text;
    unsigned misplaced;
  } rows[] = {{"T,k\nK,W/mK\n1,2\n3,4\n", 0},
              {"power,time\n1,2\n3,4\n", FVP_ON_T},
              {"time,T\n1,2\n3,4\n", FVP_ON_PHI},
              {"k,T\n1,2\n3,4\n", any},
              {"Conductivity [W/mK],Temperature\n1,2\n3,4\n", any}};

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    FvpSheet sheet;
    assert_ok(fvp_sheet_parse("a.csv", rows[i].text, 2, &sheet));
    free(sheet.numbers);
    assert_int_equal(sheet.misplaced, rows[i].misplaced);
  }
}

static void a_field_reads_alike_however_it_is_saved(void **state) {
  static const PetscReal expected[] = {1.5, 2e-12, 1234.5};
  static const char *const texts[] = {
      "1.5\n2e-12\n1234.5\n",
      "perm\nm2\n1,5\n\n2E-12\n1234,5\n",
      "perm;\n1,5;\n2,0e-12;\n1.234,5;\n",
      "\"1.5\"\n\"2e-12\"\n\"1,234.5\"\n",
      "cell,perm\n1,1.5\n2,2e-12\n3,1234.5\n",
      "perm,cell\n1.5,0\n2e-12,1\n1234.5,2\n",
      "0 1.5\n1 2e-12\n2 1234.5\n",
      "1.5,\n2e-12,\n1234.5,\n",
  };

  (void)state;
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) assert_reads(texts[i], 1, 3, expected);
}

static void what_could_be_misread_is_refused_with_its_line(void **state) {
  static const struct {
    int n_columns;
    const char *text, *message;
  } rows[] = {
      {2, "T,k\n", "a.csv has no row of two numbers"},
      {2, "T,k\n2O,14\n30,15\n", "a.csv:2: \"2O\" is not a number"},
      {2, "#DIV/0!,14\n30,15\n", "a.csv:1: \"#DIV/0!\" is not a number"},
      {2, "1,14\n#N/A,3\n30,15\n", "a.csv:2: \"#N/A\" is not a number"},
      {2, "1,14\n####,3\n30,15\n", "a.csv:2: \"####\" is not a number"},
      {2, "1,14\nsee,below\n30,15\n", "a.csv:2: \"see\" is not a number"},
      {2, "1,14\n2,15\nTotal,29\n", "a.csv:3: \"Total\" is not a number"},
      {2, "1,14\n2,\n3,15\n", "a.csv:2: \"2,\" has 1 number"},
      {2, "1,14,5\n2,15,5\n", "part the columns by semicolons"},
      {2, "1,14,\n,2,15\n3,16,\n", "a.csv:2: the numbers of \",2,15\" are not in the same columns"},
      {2, "1;14,5\n2;15.5\n", "a.csv:2: \"15.5\" has another decimal mark"},
      {2, "20\t14\n1,200\t15\n", "a.csv:2: \"1,200\" is ambiguous"},
      {2, "20;14\n1.200;15\n", "a.csv:2: \"1.200\" is ambiguous"},
      {2, "01.02.2024;14\n02.02.2024;15\n", "a.csv:1: \"01.02.2024\" is not a number"},
      {2, "T,k\n1,14\n\n3,15\n2,16\n", "a.csv:5: \"2,16\" is out of order"},
      {2, "1,1\n1,2\n1,3\n", "a.csv:3: \"1,3\" is out of order"},
      {2, "1;14\n2,15\n", "a.csv:1: \"1;14\" is not a number"},
      {2, "1 K,14 W\n2,15\n", "a.csv:1: \"1 K\" is not a number"},
      {2, "1,1e999\n", "not finite"},
      {1, "NaN\n1\n2\n", "a.csv:1: \"NaN\" is not a number"},
      {1, "1,5\n2,7\n3,2\n", "an index and a value"},
      {1, "cell,k\n1,5\n3,7\n",
       "a.csv:3: a field has one number a row, beside a column that counts"},
      {1, "cell,k\n0,NaN\n1,2\n", "a.csv:2: \"NaN\" is not a number"},
      {1, "cell,k\n0,\n1,\n", "a.csv:2: \"0,\" lacks"},
      {1, "1.5,2.5,3.5\n", "has 3 numbers, but a field has one number a row"},
  };
  FvpSheet sheet;

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    assert_refused(fvp_sheet_parse("a.csv", rows[i].text, rows[i].n_columns, &sheet),
                   rows[i].message);
  assert_refused(fvp_sheet_load(PETSC_COMM_SELF, "here", "/dev/zero", 2, &sheet),
                 "limit of 64 MiB");
}

static void any_string_of_cells_is_read_or_refused(void **state) {
  static const char *const parts[] = {"1",  "234", ".",  ",",      ";",     " ",  "\t",
                                      "\n", "\r",  "\"", "-",      "e",     "%",  "#",
                                      "T",  "=\"", "'",  "\u00a0", "\n1,2", "\n3"};
  unsigned short seed[3] = {1, 2, 3};

  (void)state;
  for (int trial = 0; trial < 20000; trial++) {
    char text[128] = "";
    FvpSheet sheet = {0};
    for (long n = nrand48(seed) % 14, length = 0; n > 0; n--)
      length += snprintf(text + length, sizeof text - length, "%s", parts[nrand48(seed) % 20]);
    const PetscErrorCode code = fvp_sheet_parse("a.csv", text, 1 + trial % 2, &sheet);
    assert_true(code == FVP_ERR_INPUT || (!code && sheet.n_rows > 0 && isfinite(sheet.numbers[0])));
    free(sheet.numbers);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_table_reads_alike_however_it_is_saved),
      cmocka_unit_test(a_heading_shows_an_argument_in_the_second_column),
      cmocka_unit_test(a_field_reads_alike_however_it_is_saved),
      cmocka_unit_test(what_could_be_misread_is_refused_with_its_line),
      cmocka_unit_test(any_string_of_cells_is_read_or_refused),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
