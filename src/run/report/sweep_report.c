#include "run/report/sweep_report.h"

#include "base/text.h"
#include "run/answer.h"
#include "run/report/groups.h"
#include "run/report/summary.h"

enum { MOST_SHOWN = 6 };

typedef struct {
  FvpSession *session;
  const FvpAxes *axes;
  const FvpResults *runs;

  int n_shown;
  const FvpResult *shown[MOST_SHOWN]; /* rows of one good run, which name the summary's columns */

  FvpResults quantities; /* the number of each kind and name that has a group in the HDF5 file */
} Report;

static void clear_report(Report *report) {
  fvp_results_clear(&report->quantities);
}

/* Goals come first, then probes, then phi, then the flows that the case leaves free. */
static int interest(const FvpResults *results, const FvpResult *row) {
  if (!isnan(row->band)) return 4;
  if (fvp_result_is(row, "probes")) return 3;
  if (!strcmp(row->path, "phi.mean") || !strcmp(row->path, "phi.max")) return 2;
  if (!row->name || !row->item ||
      (strcmp(row->item, "inflow") != 0 && strcmp(row->item, "flow") != 0))
    return 0;
  const FvpResult *held = fvp_results_at(results, FVP_KEY(row->kind, row->name, "condition"));
  return !held || (strcmp(held->word, "insulated") != 0 && strcmp(held->word, "flux") != 0 &&
                   strcmp(held->word, "interface") != 0 && strcmp(held->word, "conductor") != 0);
}

static void choose_shown(Report *report) {
  const FvpResults *run = report->runs, *end = run + report->axes->n_combinations;

  while (run < end && fvp_results_find(run, "failure")) run++;
  for (int level = 4; run < end && level > 0; level--)
    for (PetscInt i = 0; i < run->n_rows && report->n_shown < MOST_SHOWN; i++)
      if (interest(run, &run->rows[i]) == level) report->shown[report->n_shown++] = &run->rows[i];
}

static PetscErrorCode add_heading(const Report *report, FvpTable *table) {
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_gap(table));
  for (PetscInt a = 0; a < report->axes->n_axes; a++)
    PetscCall(fvp_table_extend(table, "%s\t", report->axes->axes[a].name));
  PetscCall(fvp_table_extend(table, "cells"));
  for (int k = 0; k < report->n_shown; k++) {
    const FvpResult *row = report->shown[k];
    PetscCall(fvp_table_extend(table, "\t "));
    PetscCall(fvp_table_extend_name(table, row->name ? row->name : row->kind));
    if (row->item) PetscCall(fvp_table_extend(table, " %s", row->item));
  }
  return 0;
}

static PetscErrorCode add_run(const Report *report, PetscInt r, FvpTable *table) {
  const FvpResults *run = &report->runs[r];
  const FvpDoubt doubt = fvp_doubt_of(run);

  PetscCall(fvp_table_gap(table));
  for (PetscInt a = 0; a < report->axes->n_axes; a++) {
    PetscCall(fvp_table_extend_name(table, fvp_axes_value(report->axes, r, a)));
    PetscCall(fvp_table_extend(table, "\t"));
  }
  if (fvp_results_find(run, "failure")) return fvp_table_extend(table, "FAILED");
  PetscCall(fvp_table_extend(table, "%.0f", fvp_results_find(run, "cells")->value));
  for (int k = 0; k < report->n_shown; k++) {
    const FvpResult *row = fvp_results_find(run, report->shown[k]->path);
    const FvpDigits digits = row ? fvp_result_digits(row, doubt) : (FvpDigits){"-"};
    PetscCall(fvp_table_extend(table, "\t%s%s", *digits.text == '-' ? "" : " ", digits.text));
  }
  return fvp_answer_failure(run) ? fvp_table_extend(table, "\taccuracy NOT MET") : 0;
}

/* A path in HDF5 cannot hold the user's names, so each kind and name gets a number. */
static PetscErrorCode name_group(Report *report, const FvpResult *row, char **group) {
  const FvpKey key = FVP_KEY(row->kind, row->name, NULL);

  if (!row->name || fvp_result_is(row, "parameters"))
    return fvp_text_format(group, "/%s", row->kind ? row->kind : "runs");
  if (!fvp_results_at(&report->quantities, key))
    PetscCall(fvp_results_count(&report->quantities, key, report->quantities.n_rows));
  return fvp_text_format(group, "/quantities/%.0f", fvp_results_value(&report->quantities, key));
}

/* A column's title is the row's path. */
static PetscErrorCode set_entry(FvpColumns *columns, PetscInt r, const char *prefix,
                                const char *path, const char *group, FvpColumnEntry entry) {
  const PetscInt n_before = columns->n_columns;

  PetscCall(fvp_columns_set(columns, r, "", group, 1, &entry));
  if (columns->n_columns == n_before) return 0;
  return fvp_text_format(&columns->columns[n_before].title, "%s%s", prefix, path);
}

static PetscErrorCode set_row(Report *report, PetscInt r, const FvpResult *row,
                              FvpColumns *columns) {
  FVP_SCOPED char *group = NULL;
  FvpColumnEntry entry = {row->item ? row->item : "value", FVP_COLUMN_INTEGER, row->word,
                          row->value};

  if (row->type == FVP_RESULT_LIST || row->type == FVP_RESULT_COLUMN ||
      fvp_result_is(row, "kernels"))
    return 0;
  if (fvp_result_is(row, "parameters")) entry.name = row->name;
  if (row->type == FVP_RESULT_NUMBER) entry.type = FVP_COLUMN_REAL;
  if (row->type == FVP_RESULT_WORD) entry.type = FVP_COLUMN_TEXT;
  PetscCall(name_group(report, row, &group));
  PetscCall(set_entry(columns, r, "", row->path, group, entry));
  if (isnan(row->band)) return 0;
  entry.number = row->band;
  PetscCall(fvp_text_append(&group, "/bands"));
  return set_entry(columns, r, "bands.", row->path, group, entry);
}

static PetscErrorCode write_more(FvpHdf5Writer *writer, const void *context) {
  const Report *report = context;
  FVP_SCOPED char *text = NULL;

  for (PetscInt q = 0; q < report->quantities.n_rows; q++) {
    const FvpResult *row = &report->quantities.rows[q];
    PetscCall(fvp_text_format(&text, "/quantities/%" PetscInt_FMT, q));
    PetscCall(fvp_hdf5_set_text(writer, text, "kind", row->kind));
    PetscCall(fvp_hdf5_set_text(writer, text, "name", row->name));
  }
  PetscCall(fvp_json_render(report->session->json, &text));
  return fvp_hdf5_write_text(writer, "/summary", text);
}

/* The parameters are the first columns. */
static PetscErrorCode write_files(Report *report, const FvpRunFiles *files) {
  FVP_OWNED(fvp_columns_clear) FvpColumns columns = {.n_rows = report->axes->n_combinations};

  for (int parameters = 1; parameters >= 0; parameters--)
    for (PetscInt r = 0; r < columns.n_rows; r++)
      for (PetscInt i = 0; i < report->runs[r].n_rows; i++) {
        const FvpResult *row = &report->runs[r].rows[i];
        if ((int)fvp_result_is(row, "parameters") == parameters)
          PetscCall(set_row(report, r, row, &columns));
      }
  return fvp_run_files_write(report->session, files,
                             &(FvpRunContent){report->session->spec, &columns, write_more, report});
}

PetscErrorCode fvp_sweep_report(FvpSession *session, const FvpAxes *axes, const FvpResults *runs,
                                const FvpRunFiles *files) {
  FVP_OWNED(clear_report) Report report = {.session = session, .axes = axes, .runs = runs};
  FvpJson *names;

  PetscCall(fvp_json_array(session->json, "swept", &names));
  for (PetscInt a = 0; a < axes->n_axes; a++)
    PetscCall(fvp_json_append_text(names, axes->axes[a].name));
  choose_shown(&report);
  PetscCall(fvp_summary_open(&session->summary, session));
  PetscCall(add_heading(&report, &session->summary));
  for (PetscInt r = 0; r < axes->n_combinations; r++)
    PetscCall(add_run(&report, r, &session->summary));
  PetscCall(write_files(&report, files));
  return fvp_summary_close(&session->summary, session,
                           files->hdf5   ? files->hdf5
                           : files->json ? files->json
                                         : files->csv[0]);
}
