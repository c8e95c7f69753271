#include "run/report/report.h"

PetscErrorCode fvp_report_mesh(const FvpMesh *mesh, FvpJson *object) {
  PetscInt ghosts = mesh->n_cells - mesh->n_owned;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &ghosts, 1, MPIU_INT, MPI_MAX, mesh->comm));
  PetscCall(fvp_json_text(object, "mesh", mesh->cells->source));
  PetscCall(fvp_json_number(object, "dim", mesh->dim));
  PetscCall(fvp_json_number(object, "cells", mesh->n_global_cells));
  PetscCall(fvp_json_number(object, "volume", mesh->volume));
  PetscCall(fvp_json_number(object, "ranks", n_ranks));
  return fvp_json_number(object, "ghosts", ghosts);
}

static PetscErrorCode report_notes(const FvpNotes *notes, FvpSeverity severity, const char *key,
                                   FvpJson *object) {
  FvpJson *array;

  PetscCall(fvp_json_array(object, key, &array));
  for (PetscInt i = 0; i < notes->n_notes; i++)
    if (notes->notes[i].severity == severity)
      PetscCall(fvp_json_append_text(array, notes->notes[i].text));
  return 0;
}

PetscErrorCode fvp_report_session(FvpSession *session, FvpJson *object) {
  double bytes[] = {fvp_peak_memory(), session->journal.start_memory};
  FvpJson *time;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 2, MPI_DOUBLE, MPI_MAX, session->comm));
  fvp_journal_enter(&session->journal, session->journal.phase);
  PetscCall(fvp_json_object(object, "time", &time));
  PetscCall(fvp_json_number(time, "total",
                            session->journal.phase_started - session->journal.lap_started));
  for (int phase = 0; phase < FVP_N_PHASES; phase++)
    PetscCall(fvp_json_number(time, fvp_phase_names[phase], session->journal.seconds[phase]));
  PetscCall(fvp_json_number(object, "memory.peak", bytes[0]));
  PetscCall(fvp_json_number(object, "memory.start", bytes[1]));
  PetscCall(report_notes(&session->journal.notes, FVP_WARNING, "warnings", object));
  return report_notes(&session->journal.notes, FVP_NOTICE, "notices", object);
}

PetscErrorCode fvp_report_norms(const FvpNorms *norms, FvpJson *object) {
  PetscCall(fvp_json_number(object, "error.mean", norms->mean));
  PetscCall(fvp_json_number(object, "error.max", norms->max));
  PetscCall(fvp_json_number(object, "error.volume_mean", norms->volume_mean));
  return fvp_json_number(object, "error.l2", norms->l2);
}

static PetscErrorCode report_iteration(const FvpRun *run, FvpJson *object) {
  const FvpSettings *settings = run->settings;
  const FvpSolution *solution = run->solution;

  PetscCall(fvp_json_text(object, "grad", fvp_settings_gradient_name(settings)));
  PetscCall(fvp_json_text(object, "ls_weights", fvp_weights_names[settings->gradient.weights]));
  PetscCall(fvp_json_text(object, "flux", settings->flux->name));
  PetscCall(fvp_json_text(object, "outer", fvp_outer_names[settings->outer]));
  PetscCall(fvp_json_text(object, "linear", solution->linear));
  PetscCall(fvp_json_flag(object, "converged", solution->converged));
  if (!solution->converged) PetscCall(fvp_json_text(object, "failure", solution->failure));
  PetscCall(fvp_json_number(object, "outer_iterations", solution->outer_iterations));
  PetscCall(fvp_json_number(object, "inner_iterations", solution->inner_iterations));
  PetscCall(fvp_json_number(object, "residual", solution->residual));
  PetscCall(fvp_json_number(object, "tol", solution->tol));
  return fvp_json_number(object, "n_reduced", solution->n_reduced);
}

static PetscErrorCode report_range(const FvpRegionResult *result, FvpJson *object) {
  PetscCall(fvp_json_number(object, "min", result->min));
  PetscCall(fvp_json_number(object, "max", result->max));
  return fvp_json_number(object, "mean", result->mean);
}

static PetscErrorCode report_groups(const FvpRun *run, FvpJson *object) {
  const FvpProblem *problem = run->problem;
  FvpJson *list, *item;

  PetscCall(fvp_json_object(object, "boundaries", &list));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++) {
    const FvpBoundaryResult *result = &run->solution->boundaries[g];
    PetscCall(fvp_json_object(list, problem->boundaries.groups[g].name, &item));
    PetscCall(fvp_json_text(item, "condition", problem->boundary_info[g].condition));
    PetscCall(fvp_json_number(item, "area", result->area));
    PetscCall(fvp_json_number(item, "inflow", result->inflow));
    PetscCall(fvp_json_number(item, "mean", result->mean));
  }
  PetscCall(fvp_json_object(object, "regions", &list));
  for (PetscInt g = 0; g < problem->regions.n_groups; g++) {
    PetscCall(fvp_json_object(list, problem->regions.groups[g].name, &item));
    PetscCall(fvp_json_number(item, "volume", run->solution->regions[g].volume));
    PetscCall(report_range(&run->solution->regions[g], item));
  }
  return 0;
}

static PetscErrorCode report_results(const FvpRun *run, FvpJson *object) {
  const FvpCase *spec = run->problem->spec;
  const FvpSolution *solution = run->solution;
  FvpJson *item;

  PetscCall(fvp_json_object(object, "phi", &item));
  PetscCall(report_range(&solution->whole, item));
  if (spec->exact) PetscCall(fvp_report_norms(&solution->norms, object));
  PetscCall(report_groups(run, object));
  PetscCall(fvp_json_number(object, "source", solution->source));
  PetscCall(fvp_json_number(object, "balance", solution->balance));
  PetscCall(fvp_json_object(object, "probes", &item));
  FVP_OWNED(fvp_results_clear) FvpResults probes = {0};
  for (PetscInt p = 0; p < spec->n_probes; p++)
    PetscCall(fvp_results_number(&probes, FVP_KEY("probes", spec->probes[p].name, NULL),
                                 solution->probes[p]));
  return fvp_json_results(object, &probes);
}

static PetscErrorCode report_kernels(const FvpSolution *solution, FvpJson *object) {
  FvpJson *item;

  PetscCall(fvp_json_object(object, "kernels", &item));
  PetscCall(fvp_json_number(item, "stencils", solution->seconds.stencils));
  PetscCall(fvp_json_number(item, "preconditioner", solution->seconds.preconditioner));
  PetscCall(fvp_json_number(item, "solve", solution->seconds.solve));
  PetscCall(fvp_json_number(item, "operator", solution->seconds.operator_kernel));
  PetscCall(fvp_json_number(item, "inner_solves", solution->seconds.inner_solves));
  PetscCall(fvp_json_number(item, "gradient", solution->seconds.gradient));
  PetscCall(fvp_json_number(item, "results", solution->seconds.results));
  PetscCall(fvp_json_number(item, "inner_solves_calls", solution->inner_iterations));
  PetscCall(fvp_json_number(item, "inner_solves_bytes", solution->cycle_bytes));
  PetscCall(fvp_json_number(item, "operator_calls", solution->n_operator_calls));
  return fvp_json_number(item, "operator_bytes", solution->operator_bytes);
}

PetscErrorCode fvp_report_solve(FvpSession *session, const FvpRun *run, FvpJson *object) {
  PetscCall(fvp_json_text(object, "case", run->problem->spec->name));
  PetscCall(fvp_report_mesh(run->problem->mesh, object));
  PetscCall(report_iteration(run, object));
  if (run->solution->converged) PetscCall(report_results(run, object));
  PetscCall(report_kernels(run->solution, object));
  return fvp_report_session(session, object);
}
