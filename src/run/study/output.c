#include "run/study/output.h"

#include "base/text.h"
#include "run/study/summary.h"

/* The HDF5 group of a quantity, by its index: a name may hold any character. */
#define QUANTITY_GROUP "/quantities/%" PetscInt_FMT

static PetscErrorCode report_estimate(const FvpQuantity *quantity, FvpReading reading,
                                      FvpJson *report) {
  const FvpExtrapolation *estimate = &reading.estimate;
  FvpJson *item;

  if (estimate->trend == FVP_TREND_UNKNOWN) return 0;
  PetscCall(fvp_json_object(report, "extrapolation", &item));
  PetscCall(fvp_json_object(item, fvp_quantity_kinds[quantity->kind], &item));
  PetscCall(fvp_json_object(item, quantity->name, &item));
  PetscCall(fvp_json_number(item, "value", reading.value));
  PetscCall(fvp_json_text(item, "convergence", fvp_trend_names[estimate->trend]));
  PetscCall(fvp_json_number(item, "order", estimate->order));
  PetscCall(fvp_json_number(item, "extrapolated", estimate->limit));
  PetscCall(fvp_json_number(item, "gci", estimate->gci));
  return fvp_json_number(item, "band", estimate->band);
}

static PetscErrorCode report_run(const FvpStudy *study, const FvpStudyRun *run, FvpJson *report) {
  PetscCall(fvp_json_text(report, "of", study->of_gradient ? "gradient" : "solution"));
  PetscCall(fvp_json_text(report, "series", study->curves[run->curve].series));
  PetscCall(fvp_json_number(report, "curve", run->curve));
  PetscCall(fvp_json_number(report, "h", run->h));
  if (run->has_previous && study->spec->exact) {
    FvpJson *order;
    PetscCall(fvp_json_object(report, "order", &order));
    for (int i = 0; i < FVP_N_NORMS; i++)
      PetscCall(fvp_json_number(order, fvp_norm_names[i], run->orders[i]));
  }
  for (PetscInt q = 0; q < run->n_readings; q++)
    PetscCall(report_estimate(&study->quantities[q], run->readings[q], report));
  return 0;
}

static PetscErrorCode report_study(const FvpStudy *study, const FvpJson *reports,
                                   FvpJson **object) {
  FvpJson *runs;

  PetscCall(fvp_json_create(object));
  PetscCall(fvp_json_array(*object, "runs", &runs));
  for (const FvpStudyRun *run = study->runs; run < study->runs + study->n_runs; run++) {
    FvpJson *report = fvp_json_item(reports, run->serial);
    PetscCall(fvp_json_append_shared(runs, report));
    PetscCall(report_run(study, run, report));
  }
  return 0;
}

static PetscErrorCode put_run(FvpColumns *table, PetscInt row, const FvpStudyCurve *curve,
                              const FvpStudyRun *run) {
  const FvpColumnEntry entries[] = {
      {"curve", FVP_COLUMN_INTEGER, NULL, run->curve},
      {"series", FVP_COLUMN_TEXT, curve->series, 0},
      {"grad", FVP_COLUMN_TEXT, curve->grad, 0},
      {"flux", FVP_COLUMN_TEXT, curve->flux, 0},
      {"mesh", FVP_COLUMN_TEXT, run->mesh, 0},
      {"cells", FVP_COLUMN_INTEGER, NULL, run->n_cells},
      {"h", FVP_COLUMN_REAL, NULL, run->h},
      {"converged", FVP_COLUMN_INTEGER, NULL, !run->failure},
      {"outer_iterations", FVP_COLUMN_INTEGER, NULL, run->outer_iterations},
      {"seconds", FVP_COLUMN_REAL, NULL, run->seconds},
      {"failure", FVP_COLUMN_TEXT, run->failure ? run->failure : "", 0},
  };

  return fvp_columns_set(table, row, "", "/runs", sizeof entries / sizeof *entries, entries);
}

static PetscErrorCode put_norms(FvpColumns *table, PetscInt row, const char *title_prefix,
                                const char *group, const PetscReal *norms) {
  FvpColumnEntry entries[FVP_N_NORMS];

  for (int i = 0; i < FVP_N_NORMS; i++)
    entries[i] = (FvpColumnEntry){fvp_norm_names[i], FVP_COLUMN_REAL, NULL, norms[i]};
  return fvp_columns_set(table, row, title_prefix, group, FVP_N_NORMS, entries);
}

static PetscErrorCode put_reading(FvpColumns *table, PetscInt row, const FvpQuantity *quantity,
                                  PetscInt q, FvpReading reading) {
  FVP_SCOPED char *title_prefix = NULL, *group = NULL;
  const FvpColumnEntry entries[] = {
      {"value", FVP_COLUMN_REAL, NULL, reading.value},
      {"convergence", FVP_COLUMN_TEXT, fvp_trend_names[reading.estimate.trend], 0},
      {"order", FVP_COLUMN_REAL, NULL, reading.estimate.order},
      {"extrapolated", FVP_COLUMN_REAL, NULL, reading.estimate.limit},
      {"gci", FVP_COLUMN_REAL, NULL, reading.estimate.gci},
      {"band", FVP_COLUMN_REAL, NULL, reading.estimate.band},
  };

  PetscCall(
      fvp_text_format(&title_prefix, "%s.%s.", fvp_quantity_kinds[quantity->kind], quantity->name));
  PetscCall(fvp_text_format(&group, QUANTITY_GROUP, q));
  return fvp_columns_set(table, row, title_prefix, group, sizeof entries / sizeof *entries,
                         entries);
}

static PetscErrorCode fill_columns(const FvpStudy *study, FvpColumns *table) {
  for (PetscInt r = 0; r < study->n_runs; r++) {
    const FvpStudyRun *run = &study->runs[r];
    PetscCall(put_run(table, r, &study->curves[run->curve], run));
    if (study->spec->exact) {
      PetscCall(put_norms(table, r, "error.", "/runs/error", run->errors));
      PetscCall(put_norms(table, r, "order.", "/runs/order", run->orders));
    }
    for (PetscInt q = 0; q < study->n_quantities; q++)
      PetscCall(put_reading(table, r, &study->quantities[q], q, fvp_study_reading(run, q)));
  }
  return 0;
}

static PetscErrorCode write_more(FvpHdf5Writer *writer, const void *context) {
  const FvpStudy *study = context;
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_hdf5_set_text(writer, "/", "of", study->of_gradient ? "gradient" : "solution"));
  for (PetscInt q = 0; q < study->n_quantities; q++) {
    const FvpQuantity *quantity = &study->quantities[q];
    PetscCall(fvp_text_format(&path, QUANTITY_GROUP, q));
    PetscCall(fvp_hdf5_set_text(writer, path, "kind", fvp_quantity_kinds[quantity->kind]));
    PetscCall(fvp_hdf5_set_text(writer, path, "name", quantity->name));
  }
  for (PetscInt r = 0; r < study->n_runs; r++) {
    const FvpStudyRun *run = &study->runs[r];
    PetscCall(fvp_text_format(&path, "/residuals/%" PetscInt_FMT, r));
    if (run->n_history) PetscCall(fvp_hdf5_write_reals(writer, path, run->n_history, run->history));
  }
  return 0;
}

/* The reports come first, so that a file that cannot be written does not cost the results. */
PetscErrorCode fvp_study_output(FvpSession *session, const FvpStudy *study, const FvpJson *reports,
                                const FvpRunFiles *files) {
  FVP_OWNED(fvp_columns_clear) FvpColumns columns = {.n_rows = study->n_runs};

  FVP_TOGETHER(session->comm, report_study(study, reports, &session->json));
  FVP_TOGETHER(session->comm, fvp_study_summarise(study, &session->summary));
  FVP_TOGETHER(session->comm, fill_columns(study, &columns));
  return fvp_run_files_write(session, files,
                             &(FvpRunContent){study->spec, &columns, write_more, study});
}
