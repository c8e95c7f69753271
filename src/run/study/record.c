#include "run/study/record.h"

#include <string.h>

#include "base/text.h"
#include "run/study/band.h"

const char *const fvp_norm_names[FVP_N_NORMS] = {"mean", "max", "volume_mean", "l2"};
const char *const fvp_quantity_kinds[] = {"probes", "inflows", "interfaces", "regions", "phi"};

/* A value is uncertain by the solver's tolerance times this, on the scale of its kind. */
static const PetscReal noise_per_tolerance = 10;
static const PetscReal round_off = 1e-13;

PetscErrorCode fvp_study_add_run(FvpStudy *study, PetscInt curve, const FvpMesh *mesh,
                                 FvpStudyRun **run) {
  FVP_RESIZE(study->n_runs + 1, &study->runs);
  *run = &study->runs[study->n_runs];
  **run = (FvpStudyRun){.serial = study->n_runs++,
                        .curve = curve,
                        .n_cells = mesh->n_global_cells,
                        .h = pow(mesh->volume / mesh->n_global_cells, 1.0 / mesh->dim)};
  for (int i = 0; i < FVP_N_NORMS; i++) (*run)->errors[i] = (*run)->orders[i] = NAN;
  return fvp_text_format(&(*run)->mesh, "%s", mesh->cells->source);
}

void fvp_study_set_norms(FvpStudyRun *run, const FvpNorms *norms) {
  const PetscReal errors[FVP_N_NORMS] = {norms->mean, norms->max, norms->volume_mean, norms->l2};
  memcpy(run->errors, errors, sizeof errors);
}

FvpReading fvp_study_reading(const FvpStudyRun *run, PetscInt quantity) {
  if (quantity < run->n_readings) return run->readings[quantity];
  return (FvpReading){NAN, NAN, 0, fvp_extrapolation_unknown()};
}

/* Quantities go by name, since the meshes of a list need not have the same boundaries. */
static PetscErrorCode find_quantity(FvpStudy *study, FvpQuantityKind kind, const FvpResult *row,
                                    PetscInt *q) {
  *q = fvp_lookup_find(&study->by_path, row->path);
  if (*q >= 0) return 0;
  FVP_RESERVE(study->n_quantities + 1, &study->capacity, &study->quantities);
  *q = study->n_quantities++;
  FvpQuantity *quantity = study->quantities + *q;
  *quantity = (FvpQuantity){.kind = kind};
  PetscCall(fvp_text_format(&quantity->name, "%s", row->name ? row->name : row->item));
  PetscCall(fvp_text_format(&quantity->path, "%s", row->path));
  return fvp_lookup_add(&study->by_path, quantity->path, *q);
}

static PetscBool is_of_kind(const FvpResult *row, FvpQuantityKind kind) {
  static const FvpKey rows[FVP_N_QUANTITY_KINDS] = {{"probes", NULL, NULL},
                                                    {"boundaries", NULL, "inflow"},
                                                    {"interfaces", NULL, "flow"},
                                                    {"regions", NULL, "inflow"},
                                                    {"phi", NULL, "mean"}};
  return fvp_result_is(row, rows[kind].kind) &&
         (!rows[kind].item || (row->item && !strcmp(row->item, rows[kind].item)));
}

static PetscErrorCode add_readings(FvpStudy *study, FvpStudyRun *run, const FvpSolution *solution,
                                   PetscReal misfit) {
  const FvpResults *results = &solution->results;
  const FvpRegionResult *phi = &solution->whole;
  const PetscReal share = noise_per_tolerance * solution->precision + round_off,
                  range = phi->max - phi->min;
  PetscInt q;

  FVP_ALLOC(study->n_quantities + results->n_rows, &run->readings);
  for (FvpQuantityKind kind = 0; kind < FVP_N_QUANTITY_KINDS; kind++) {
    const PetscBool is_flow = kind != FVP_QUANTITY_PROBE && kind != FVP_QUANTITY_MEAN;
    for (const FvpResult *row = results->rows; row < results->rows + results->n_rows; row++) {
      if (!is_of_kind(row, kind)) continue;
      PetscCall(find_quantity(study, kind, row, &q));
      for (; run->n_readings < study->n_quantities; run->n_readings++)
        run->readings[run->n_readings] = fvp_study_reading(run, run->n_readings);
      run->readings[q].value = row->value;
      run->readings[q].noise =
          is_flow ? share * solution->flow : share * range + round_off * fabs(phi->mean);
      run->readings[q].allowance = misfit * (is_flow ? fabs(row->value) : range);
    }
  }
  return 0;
}

PetscErrorCode fvp_study_set_solution(FvpStudy *study, FvpStudyRun *run,
                                      const FvpSolution *solution, PetscReal misfit) {
  run->outer_iterations =
      (PetscInt)fvp_results_value(&solution->results, FVP_KEY(NULL, NULL, "outer_iterations"));
  run->n_history = solution->history ? solution->outer_iterations + 1 : 0;
  FVP_ALLOC(run->n_history, &run->history);
  for (PetscInt i = 0; i < run->n_history; i++) run->history[i] = solution->history[i];
  if (!solution->converged) return fvp_text_format(&run->failure, "%s", solution->failure);
  if (study->spec->exact) fvp_study_set_norms(run, &solution->norms);
  return add_readings(study, run, solution, misfit);
}

static int compare_runs(const void *a, const void *b) {
  const FvpStudyRun *first = a, *second = b;

  if (first->curve != second->curve) return first->curve < second->curve ? -1 : 1;
  if (first->n_cells != second->n_cells) return first->n_cells < second->n_cells ? -1 : 1;
  return first->serial < second->serial ? -1 : 1;
}

/* `levels` are the good runs of a curve so far, from coarse to fine. */
static PetscErrorCode estimate_quantities(const FvpStudyCurve *curve, PetscInt n_levels,
                                          FvpStudyRun *const *levels) {
  FvpStudyRun *const *finest = levels + n_levels - 1;
  FVP_SCOPED PetscReal *h = NULL, *values = NULL;

  FVP_ALLOC(n_levels, &h);
  FVP_ALLOC(n_levels, &values);
  for (PetscInt q = 0; q < finest[0]->n_readings; q++) {
    FvpReading *reading = finest[0]->readings + q;
    PetscInt n = 0;
    for (; n < n_levels; n++) {
      h[n] = finest[-n]->h;
      values[n] = fvp_study_reading(finest[-n], q).value;
      if (isnan(values[n])) break;
    }
    if (n < 3) continue;
    const PetscReal noise = fmax(reading->noise, fvp_study_reading(finest[-1], q).noise);
    reading->estimate =
        fvp_band_estimate(&(FvpLevels){n, h, values, noise, curve->formal_order, curve->similar});
    reading->estimate.band += reading->allowance;
  }
  return 0;
}

PetscErrorCode fvp_study_conclude(FvpStudy *study) {
  FVP_SCOPED FvpStudyRun **levels = NULL;
  PetscInt n = 0;

  PetscCall(fvp_memory_allocate(study->n_runs, sizeof(FvpStudyRun *), &levels));
  if (study->n_runs) qsort(study->runs, study->n_runs, sizeof *study->runs, compare_runs);
  for (FvpStudyRun *run = study->runs; run < study->runs + study->n_runs; run++) {
    if (run->failure) continue;
    if (n && levels[n - 1]->curve != run->curve) n = 0;
    /* A mesh of the same size stands in for the last: their h differ by round-off at most. */
    if (n && levels[n - 1]->n_cells == run->n_cells) n--;
    levels[n++] = run;
    if (n < 2) continue;
    const FvpStudyRun *before = levels[n - 2];
    run->has_previous = PETSC_TRUE;
    for (int i = 0; i < FVP_N_NORMS; i++)
      run->orders[i] = log(before->errors[i] / run->errors[i]) / log(before->h / run->h);
    PetscCall(estimate_quantities(study->curves + run->curve, n, levels));
  }
  return 0;
}

void fvp_study_clear(FvpStudy *study) {
  for (PetscInt r = 0; r < study->n_runs; r++) {
    free(study->runs[r].mesh);
    free(study->runs[r].failure);
    free(study->runs[r].history);
    free(study->runs[r].readings);
  }
  for (PetscInt q = 0; q < study->n_quantities; q++) {
    free(study->quantities[q].name);
    free(study->quantities[q].path);
  }
  fvp_lookup_clear(&study->by_path);
  free(study->runs);
  free(study->quantities);
  *study = (FvpStudy){0};
}
