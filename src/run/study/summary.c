#include "run/study/summary.h"

enum { MOST_VALUE_COLUMNS = 4 };

static const char *const quantity_prefixes[] = {"probe ", "inflow ", "flow ", "inflow ", "phi "};

static const char *const verdicts[] = {
    [FVP_TREND_UNKNOWN] = "unknown: it takes three meshes",
    [FVP_TREND_MONOTONE] = "monotone",
    [FVP_TREND_OSCILLATORY] = "oscillatory: no extrapolation; the band is the spread",
    [FVP_TREND_ABSENT] = "absent: the changes grow or hardly shrink; try a further level",
    [FVP_TREND_SETTLED] = "settled: unchanged within the solver's tolerance",
};

/* `style` is printf's: 'e', 'f' or 'g'. */
static PetscErrorCode put_number(FvpTable *table, char style, int digits, double value) {
  if (!isfinite(value)) return fvp_table_extend(table, "\t-");
  if (style == 'f') return fvp_table_extend(table, "\t%5.*f", digits, value);
  return fvp_table_extend(table, style == 'e' ? "\t%.*e" : "\t%.*g", digits, value);
}

static PetscErrorCode put_quantity(FvpTable *table, const FvpQuantity *quantity) {
  PetscCall(fvp_table_extend(table, "%s", quantity_prefixes[quantity->kind]));
  for (const char *c = quantity->name; *c; c++)
    PetscCall(fvp_table_extend(table, "%c", (unsigned char)*c < ' ' ? ' ' : *c));
  return 0;
}

/* Without errors to show, the rows show the first probes and the mean. */
static PetscBool has_column(const FvpStudy *study, PetscInt q) {
  const FvpQuantityKind kind = study->quantities[q].kind;
  if (study->spec->exact) return PETSC_FALSE;
  return kind == FVP_QUANTITY_MEAN || (kind == FVP_QUANTITY_PROBE && q < MOST_VALUE_COLUMNS);
}

static PetscErrorCode put_heading(FvpTable *table, const FvpStudy *study) {
  PetscCall(fvp_table_row(table, "mesh\tgrad%s\tcells\th", study->of_gradient ? "" : "\tflux"));
  if (!study->of_gradient) PetscCall(fvp_table_extend(table, "\touter"));
  if (study->spec->exact)
    PetscCall(fvp_table_extend(table, "\tmean error\torder\tmax error\torder"));
  for (PetscInt q = 0; q < study->n_quantities; q++) {
    if (!has_column(study, q)) continue;
    PetscCall(fvp_table_extend(table, "\t"));
    PetscCall(put_quantity(table, &study->quantities[q]));
  }
  return 0;
}

static PetscErrorCode put_run(FvpTable *table, const FvpStudy *study, const FvpStudyRun *run) {
  const FvpStudyCurve *curve = &study->curves[run->curve];

  PetscCall(fvp_table_name(table, run->mesh));
  PetscCall(fvp_table_extend(table, "\t%s%s%s\t%" PetscInt_FMT "\t%.3e", curve->grad,
                             study->of_gradient ? "" : "\t", curve->flux, run->n_cells, run->h));
  if (!study->of_gradient)
    PetscCall(fvp_table_extend(table, "\t%" PetscInt_FMT, run->outer_iterations));
  if (run->failure) return fvp_table_extend(table, "\tFAILED");
  for (int norm = 0; study->spec->exact && norm < 2; norm++) {
    PetscCall(put_number(table, 'e', 4, run->errors[norm]));
    PetscCall(put_number(table, 'f', 2, run->orders[norm]));
  }
  for (PetscInt q = 0; q < study->n_quantities; q++)
    if (has_column(study, q)) PetscCall(put_number(table, 'g', 9, fvp_study_reading(run, q).value));
  return 0;
}

static PetscErrorCode put_estimate(FvpTable *table, const FvpQuantity *quantity,
                                   FvpReading reading) {
  const FvpExtrapolation *estimate = &reading.estimate;

  PetscCall(fvp_table_row(table, "  "));
  PetscCall(put_quantity(table, quantity));
  PetscCall(put_number(table, 'g', 9, reading.value));
  PetscCall(put_number(table, 'e', 2, estimate->band));
  PetscCall(put_number(table, 'f', 2, estimate->order));
  PetscCall(put_number(table, 'g', 9, estimate->limit));
  PetscCall(put_number(table, 'g', 3, 100 * estimate->gci));
  return fvp_table_extend(table, "\t%s", verdicts[estimate->trend]);
}

/* With an exact solution the errors say more, and only probes are extrapolated here. */
static PetscErrorCode put_estimates(FvpTable *table, const FvpStudy *study,
                                    const FvpStudyRun *run) {
  const FvpStudyCurve *curve = &study->curves[run->curve];

  if (!run->n_readings || (study->spec->exact && !study->spec->n_probes)) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table,
                          "%s, %s, %" PetscInt_FMT
                          " cells\tvalue\t+- band\torder\textrapolated\tGCI %%\tconvergence",
                          curve->grad, curve->flux, run->n_cells));
  for (PetscInt q = 0; q < run->n_readings; q++)
    if (!isnan(run->readings[q].value) &&
        (!study->spec->exact || study->quantities[q].kind == FVP_QUANTITY_PROBE))
      PetscCall(put_estimate(table, &study->quantities[q], run->readings[q]));
  return 0;
}

static PetscBool ends_its_curve(const FvpStudy *study, const FvpStudyRun *run) {
  for (const FvpStudyRun *later = run + 1; later < study->runs + study->n_runs; later++)
    if (later->curve == run->curve && !later->failure) return PETSC_FALSE;
  return PETSC_TRUE;
}

PetscErrorCode fvp_study_summarise(const FvpStudy *study, FvpTable *table) {
  const FvpStudyRun *end = study->runs + study->n_runs;

  PetscCall(fvp_table_name(table, study->spec->name));
  PetscCall(fvp_table_extend(table, ": convergence of the %s",
                             study->of_gradient ? "gradient" : "solution"));
  PetscCall(fvp_table_gap(table));
  PetscCall(put_heading(table, study));
  for (const FvpStudyRun *run = study->runs; run < end; run++)
    PetscCall(put_run(table, study, run));
  for (const FvpStudyRun *run = study->runs; run < end; run++)
    if (ends_its_curve(study, run)) PetscCall(put_estimates(table, study, run));
  return 0;
}
