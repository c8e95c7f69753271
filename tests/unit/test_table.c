/* The table of results, and the journal. */
#include "base/journal.h"
#include "harness.h"
#include "results/table.h"

static void rows_are_found_by_path_and_by_key(void **state) {
  FVP_OWNED(fvp_results_clear) FvpResults results = {0};
  char name[32];

  (void)state;
  for (int i = 0; i < 5000; i++) {
    snprintf(name, sizeof name, "wall.%d", i);
    assert_ok(fvp_results_number(&results, FVP_KEY("boundaries", name, "area"), i));
  }
  assert_ok(fvp_results_number(&results, FVP_KEY("boundaries", "wall.7", "area"), -1));
  assert_int_equal(results.n_rows, 5000);
  assert_near(fvp_results_value(&results, FVP_KEY("boundaries", "wall.7", "area")), -1, 0);
  const FvpResult *row = fvp_results_find(&results, "boundaries.wall.4321.area");
  assert_string_equal(row->name, "wall.4321");
  assert_near(row->value, 4321, 0);
  assert_null(fvp_results_find(&results, "boundaries.wall.5000.area"));
}

static void a_merge_keeps_bands_words_and_lists(void **state) {
  FVP_OWNED(fvp_results_clear) FvpResults first = {0}, second = {0};

  (void)state;
  assert_ok(fvp_results_number(&first, FVP_KEY("probes", "a", NULL), 3));
  assert_ok(fvp_results_band(&first, FVP_KEY("probes", "a", NULL), 0.5));
  assert_ok(fvp_results_word(&first, FVP_KEY(NULL, NULL, "flux"), "cubic"));
  for (int i = 0; i < 40; i++)
    assert_ok(fvp_results_append(&first, FVP_KEY("transient", NULL, "time"), i));
  assert_ok(fvp_results_merge(&second, &first));
  assert_near(fvp_results_find(&second, "probes.a")->band, 0.5, 0);
  assert_string_equal(fvp_results_find(&second, "flux")->word, "cubic");
  assert_near(fvp_results_find(&second, "transient.time")->values[39], 39, 0);
}

static void count_news(FvpNews news, const char *text, void *context) {
  (void)text;
  ((int *)context)[news]++;
}

static int after_a_warning(void *context) {
  return ((int *)context)[FVP_NEWS_WARNING];
}

static void a_journal_tells_each_note_once_and_can_be_interrupted(void **state) {
  int heard[4] = {0};
  FVP_OWNED(fvp_journal_clear)
  FvpJournal journal = fvp_journal_open((FvpListener){count_news, after_a_warning, heard});

  (void)state;
  assert_ok(fvp_journal_poll(&journal, PETSC_COMM_WORLD));
  for (int i = 0; i < 3; i++) assert_ok(fvp_journal_note(&journal, FVP_WARNING, "%d", i % 2));
  assert_int_equal(heard[FVP_NEWS_WARNING], 2);
  assert_int_equal(fvp_journal_poll(&journal, PETSC_COMM_WORLD), FVP_ERR_INTERRUPTED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rows_are_found_by_path_and_by_key),
      cmocka_unit_test(a_merge_keeps_bands_words_and_lists),
      cmocka_unit_test(a_journal_tells_each_note_once_and_can_be_interrupted),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
