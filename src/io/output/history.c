#include "io/output/history.h"

#include <string.h>

#include "base/text.h"
#include "io/output/csv.h"
#include "io/output/page.h"

static const char prefix[] = "transient.";

PetscErrorCode fvp_history_path(const char *output, char **path) {
  return fvp_text_format(path, "%.*s.history.csv", (int)(strrchr(output, '.') - output), output);
}

/* Step -1 is the header. */
static PetscErrorCode print_row(FILE *stream, const FvpResults *results, PetscInt step) {
  const char *separator = "";

  for (const FvpResult *row = results->rows; row < results->rows + results->n_rows; row++) {
    FVP_SCOPED char *title = NULL;
    if (row->type != FVP_RESULT_LIST || strncmp(row->path, prefix, strlen(prefix)) != 0) continue;
    if (step < 0) PetscCall(fvp_csv_append_text(&title, row->path + strlen(prefix)));
    if (step < 0)
      fprintf(stream, "%s%s", separator, title);
    else
      fprintf(stream, "%s%.17g", separator, row->values[step]);
    separator = ",";
  }
  fputc('\n', stream);
  return 0;
}

/* Prints the steps from `*n_rows` on, and counts them. */
static PetscErrorCode print_rows(const FvpResults *results, PetscInt *n_rows, FvpPage *page) {
  const FvpResult *times = fvp_results_find(results, "transient.time");

  PetscCall(fvp_page_open(page));
  if (*n_rows == 0) PetscCall(print_row(page->stream, results, -1));
  for (; times && *n_rows < times->n_values; ++*n_rows)
    PetscCall(print_row(page->stream, results, *n_rows));
  return fvp_page_close(page);
}

PetscErrorCode fvp_history_open(const char *output, FvpHistory *history) {
  FVP_SCOPED char *path = NULL;

  *history = (FvpHistory){0};
  PetscCall(fvp_history_path(output, &path));
  PetscCall(fvp_safe_file_save_text(path, ""));
  return fvp_safe_file_reopen(path, &history->file);
}

PetscErrorCode fvp_history_extend(FvpHistory *history, const FvpResults *results) {
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};

  PetscCall(print_rows(results, &history->n_rows, &page));
  PetscCall(fvp_safe_file_write(&history->file, history->end, page.size, page.text));
  history->end += (PetscInt64)page.size;
  return 0;
}

PetscErrorCode fvp_history_save(const FvpResults *results, const char *path) {
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};
  PetscInt n_rows = 0;

  PetscCall(print_rows(results, &n_rows, &page));
  return fvp_safe_file_save_text(path, page.text);
}
