#include "io/output/history.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output/csv.h"
#include "io/output/page.h"
#include "io/read/scanner.h"

PetscErrorCode fvp_history_path(const char *output, char **path) {
  return fvp_text_format(path, "%.*s.history.csv", (int)(strrchr(output, '.') - output), output);
}

static PetscErrorCode print_title(FILE *stream, const char *kind, const char *name) {
  FVP_SCOPED char *title = NULL, *field = NULL;

  PetscCall(fvp_text_format(&title, "%s.%s", kind, name));
  PetscCall(fvp_csv_append_text(&field, title));
  fprintf(stream, ",%s", field);
  return 0;
}

static PetscErrorCode end_row(FvpHistory *history, FvpPage *row) {
  fputc('\n', row->stream);
  PetscCall(fvp_page_close(row));
  PetscCall(fvp_safe_file_write(&history->file, history->end, row->size, row->text));
  history->end += (PetscInt64)row->size;
  return 0;
}

PetscErrorCode fvp_history_open(const char *output, const FvpProblem *problem,
                                FvpHistory *history) {
  FVP_OWNED(fvp_page_clear) FvpPage row = {0};
  FVP_SCOPED char *path = NULL;

  *history =
      (FvpHistory){.n_probes = problem->spec->n_probes, .n_inflows = problem->boundaries.n_groups};
  PetscCall(fvp_history_path(output, &path));
  PetscCall(fvp_safe_file_save_text(path, ""));
  PetscCall(fvp_safe_file_reopen(path, &history->file));
  PetscCall(fvp_page_open(&row));
  fputs("time,mean", row.stream);
  for (PetscInt p = 0; p < history->n_probes; p++)
    PetscCall(print_title(row.stream, "probes", problem->spec->probes[p].name));
  for (PetscInt g = 0; g < history->n_inflows; g++)
    PetscCall(print_title(row.stream, "inflows", problem->boundaries.groups[g].name));
  return end_row(history, &row);
}

PetscErrorCode fvp_history_add(FvpHistory *history, PetscReal time, PetscReal mean,
                               const PetscReal *probes, const PetscReal *inflows) {
  FVP_OWNED(fvp_page_clear) FvpPage row = {0};

  PetscCall(fvp_page_open(&row));
  fprintf(row.stream, "%.17g,%.17g", time, mean);
  for (PetscInt p = 0; p < history->n_probes; p++) fprintf(row.stream, ",%.17g", probes[p]);
  for (PetscInt g = 0; g < history->n_inflows; g++) fprintf(row.stream, ",%.17g", inflows[g]);
  history->n_rows++;
  return end_row(history, &row);
}

/* By copying, so that a link or the permissions of an earlier history are kept. */
PetscErrorCode fvp_history_move(const FvpHistory *history, const char *output) {
  FVP_OWNED(fvp_scanner_close) FvpScanner rows = {0};
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_history_path(output, &path));
  PetscCall(fvp_scanner_open(history->file.path, &rows));
  PetscCall(fvp_safe_file_save_text(path, rows.data));
  unlink(history->file.path);
  return 0;
}
