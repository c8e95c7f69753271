#include "cli/study/output.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/safe_file.h"
#include "run/study/store.h"

static PetscErrorCode check_files(const FvpCase *spec, const FvpPlan *plan,
                                  const FvpStudyFiles *files) {
  const char *paths[] = {files->hdf5, files->json, files->csv[0], files->csv[1]};
  FVP_SCOPED const char **inputs = NULL;
  PetscInt n_inputs = 0;

  FVP_ALLOC(plan->n_steps + 2, &inputs);
  inputs[n_inputs++] = spec->path;
  inputs[n_inputs++] = spec->mesh;
  for (PetscInt i = 0; i < plan->n_steps; i++) inputs[n_inputs++] = plan->steps[i].request.name;
  for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
    if (paths[i]) PetscCall(fvp_safe_file_check(paths[i], n_inputs, inputs));
  return 0;
}

static PetscBool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && !strcasecmp(dot, extension);
}

static PetscErrorCode choose_by_extension(const char *path, FvpStudyFiles *files) {
  if (has_extension(path, ".h5")) return fvp_text_format(&files->hdf5, "%s", path);
  if (has_extension(path, ".json")) return fvp_text_format(&files->json, "%s", path);
  FVP_REQUIRE(has_extension(path, ".csv"),
              "-o: a study writes X.h5, X.csv, X.json or none, not \"%s\"", path);
  return fvp_text_format(&files->csv[0], "%s", path);
}

PetscErrorCode fvp_study_files_choose(FvpSession *session, const FvpCase *spec, const FvpPlan *plan,
                                      FvpStudyFiles *files) {
  const char *output = session->options->output, *csv = session->options->csv;

  if (!output)
    PetscCall(fvp_text_format(&files->hdf5, "%s.h5", spec->name));
  else if (strcmp(output, "none") != 0)
    PetscCall(choose_by_extension(output, files));
  if (csv) {
    FVP_REQUIRE(!has_extension(csv, ".h5") && !has_extension(csv, ".json"),
                "-csv: \"%s\" has the extension of another format", csv);
    PetscCall(fvp_text_format(&files->csv[1], "%s", csv));
  }
  FVP_TOGETHER(session->comm, session->rank == 0 ? check_files(spec, plan, files) : 0);
  return 0;
}

void fvp_study_files_clear(FvpStudyFiles *files) {
  free(files->hdf5);
  free(files->json);
  free(files->csv[0]);
  free(files->csv[1]);
  *files = (FvpStudyFiles){0};
}

static PetscErrorCode report_estimate(const FvpQuantity *quantity, FvpReading reading,
                                      cJSON *report) {
  const FvpEstimate *estimate = &reading.estimate;
  cJSON *item;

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

static PetscErrorCode report_run(const FvpStudy *study, const FvpStudyRun *run, cJSON *report) {
  PetscCall(fvp_json_text(report, "of", study->of_gradient ? "gradient" : "solution"));
  PetscCall(fvp_json_text(report, "series", study->curves[run->curve].series));
  PetscCall(fvp_json_number(report, "curve", run->curve));
  PetscCall(fvp_json_number(report, "h", run->h));
  if (run->has_previous && study->spec->exact) {
    cJSON *order;
    PetscCall(fvp_json_object(report, "order", &order));
    for (int i = 0; i < FVP_N_NORMS; i++)
      PetscCall(fvp_json_number(order, fvp_norm_names[i], run->orders[i]));
  }
  for (PetscInt q = 0; q < run->n_readings; q++)
    PetscCall(report_estimate(&study->quantities[q], run->readings[q], report));
  return 0;
}

static PetscErrorCode report_study(const FvpStudy *study, const cJSON *reports, cJSON **object) {
  cJSON *runs;

  PetscCall(fvp_json_create(object));
  PetscCall(fvp_json_array(*object, "runs", &runs));
  for (const FvpStudyRun *run = study->runs; run < study->runs + study->n_runs; run++) {
    cJSON *report = cJSON_Duplicate(cJSON_GetArrayItem(reports, (int)run->serial), 1);
    if (!cJSON_AddItemToArray(runs, report)) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
    PetscCall(report_run(study, run, report));
  }
  return 0;
}

static PetscErrorCode store_json(const cJSON *object, const char *path) {
  FVP_SCOPED char *text = cJSON_Print(object);

  if (!text) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  PetscCall(fvp_text_append(&text, "\n"));
  return fvp_safe_file_save_text(path, text);
}

/* Prints first, so that a file that cannot be written does not cost the results. */
static PetscErrorCode output(const FvpSession *session, const FvpStudy *study, const cJSON *reports,
                             const FvpStudyFiles *files) {
  FVP_OWNED(fvp_json_destroy) cJSON *object = NULL;

  PetscCall(report_study(study, reports, &object));
  PetscCall(session->options->json ? fvp_json_print(session, object)
                                   : fvp_study_print_table(session, study));
  if (files->hdf5) PetscCall(fvp_store_hdf5(study, session->options->command_line, files->hdf5));
  if (files->json) PetscCall(store_json(object, files->json));
  for (int i = 0; i < 2; i++)
    if (files->csv[i]) PetscCall(fvp_store_csv(study, files->csv[i]));
  return 0;
}

PetscErrorCode fvp_study_output(FvpSession *session, const FvpStudy *study, const cJSON *reports,
                                const FvpStudyFiles *files) {
  fvp_session_enter(session, FVP_PHASE_OUTPUT);
  FVP_TOGETHER(session->comm, session->rank == 0 ? output(session, study, reports, files) : 0);
  return 0;
}
