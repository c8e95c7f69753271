#include "run/study/record.h"

#include <string.h>

#include "base/text.h"
#include "run/study/band.h"

const char *const fvp_norm_names[FVP_N_NORMS] = {"mean", "max", "volume_mean", "l2"};
const char *const fvp_quantity_kinds[] = {"probes", "inflows", "phi"};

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
  return (FvpReading){NAN, NAN, fvp_extrapolation_unknown()};
}

/* Quantities go by name, since the meshes of a list need not have the same boundaries. */
static PetscErrorCode find_quantity(FvpStudy *study, FvpQuantityKind kind, const char *name,
                                    PetscInt *q) {
  for (*q = 0; *q < study->n_quantities; ++*q)
    if (study->quantities[*q].kind == kind && !strcmp(study->quantities[*q].name, name)) return 0;
  FVP_RESIZE(*q + 1, &study->quantities);
  study->quantities[study->n_quantities++] = (FvpQuantity){kind, NULL};
  return fvp_text_format(&study->quantities[*q].name, "%s", name);
}

static PetscErrorCode add_reading(FvpStudy *study, FvpStudyRun *run, FvpQuantity quantity,
                                  PetscReal value, PetscReal noise) {
  PetscInt q;

  PetscCall(find_quantity(study, quantity.kind, quantity.name, &q));
  FVP_RESIZE(study->n_quantities, &run->readings);
  for (; run->n_readings < study->n_quantities; run->n_readings++)
    run->readings[run->n_readings] = fvp_study_reading(run, run->n_readings);
  run->readings[q].value = value;
  run->readings[q].noise = noise;
  return 0;
}

static PetscErrorCode add_readings(FvpStudy *study, FvpStudyRun *run, const FvpProblem *problem,
                                   const FvpSolution *solution) {
  const FvpRegionResult *phi = &solution->whole;
  const PetscReal share = noise_per_tolerance * solution->precision + round_off;
  const PetscReal phi_noise = share * (phi->max - phi->min) + round_off * fabs(phi->mean);
  PetscReal flow = fabs(solution->source);

  for (PetscInt p = 0; p < problem->spec->n_probes; p++) {
    const FvpQuantity probe = {FVP_QUANTITY_PROBE, problem->spec->probes[p].name};
    PetscCall(add_reading(study, run, probe, solution->probes[p], phi_noise));
  }
  for (PetscInt b = 0; b < problem->boundaries.n_groups; b++)
    flow += fabs(solution->boundaries[b].inflow);
  for (PetscInt b = 0; b < problem->boundaries.n_groups; b++) {
    const FvpQuantity inflow = {FVP_QUANTITY_INFLOW, problem->boundaries.groups[b].name};
    PetscCall(add_reading(study, run, inflow, solution->boundaries[b].inflow, share * flow));
  }
  return add_reading(study, run, (FvpQuantity){FVP_QUANTITY_MEAN, "mean"}, phi->mean, phi_noise);
}

PetscErrorCode fvp_study_set_solution(FvpStudy *study, FvpStudyRun *run, const FvpProblem *problem,
                                      const FvpSolution *solution) {
  run->outer_iterations = solution->outer_iterations;
  run->n_history = solution->history ? solution->outer_iterations + 1 : 0;
  FVP_ALLOC(run->n_history, &run->history);
  for (PetscInt i = 0; i < run->n_history; i++) run->history[i] = solution->history[i];
  if (!solution->converged) return fvp_text_format(&run->failure, "%s", solution->failure);
  if (problem->spec->exact) fvp_study_set_norms(run, &solution->norms);
  return add_readings(study, run, problem, solution);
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
  for (PetscInt q = 0; q < study->n_quantities; q++) free(study->quantities[q].name);
  free(study->runs);
  free(study->quantities);
  *study = (FvpStudy){0};
}
