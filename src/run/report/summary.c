#include "run/report/summary.h"

static const char *plural(PetscInt count) {
  return count == 1 ? "" : "s";
}

PetscErrorCode fvp_summary_mesh(FvpTable *table, const FvpMesh *mesh) {
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  PetscCall(fvp_table_row(table,
                          "mesh\t%s: %" PetscInt_FMT " cell%s in %" PetscInt_FMT "D, volume %.6g",
                          mesh->cells->source, mesh->n_global_cells, plural(mesh->n_global_cells),
                          mesh->dim, mesh->volume));
  return n_ranks > 1 ? fvp_table_extend(table, ", on %d ranks", n_ranks) : 0;
}

static PetscErrorCode add_method(FvpTable *table, const FvpRun *run) {
  const FvpSettings *settings = run->settings;
  const FvpSolution *solution = run->solution;

  PetscCall(fvp_table_row(table, "schemes\tflux %s", settings->flux->name));
  if (!settings->flux->own_gradient)
    PetscCall(fvp_table_extend(table, ", gradient %s", fvp_settings_gradient_name(settings)));
  if (!settings->flux->own_gradient && settings->gradient.scheme->weighted &&
      settings->gradient.weights != FVP_WEIGHTS_DISTANCE)
    PetscCall(
        fvp_table_extend(table, ", %s weights", fvp_weights_names[settings->gradient.weights]));
  return fvp_table_row(table,
                       "converged\tin %" PetscInt_FMT " outer iteration%s (%s) and %" PetscInt_FMT
                       " inner (%s%s), residual %.1e",
                       solution->outer_iterations, plural(solution->outer_iterations),
                       fvp_outer_names[settings->outer], solution->inner_iterations,
                       strcmp(solution->linear, "ilu") ? "" : "cg + ", solution->linear,
                       solution->residual);
}

static PetscErrorCode add_boundaries(FvpTable *table, const FvpRun *run) {
  const FvpProblem *problem = run->problem;

  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "boundary\tcondition\tarea\t inflow\t mean phi"));
  for (PetscInt g = 0; g < problem->boundaries.n_groups; g++) {
    const FvpBoundaryResult *result = &run->solution->boundaries[g];
    PetscCall(fvp_table_name(table, problem->boundaries.groups[g].name));
    PetscCall(fvp_table_extend(table, "\t%s\t%.6g\t% .6g", problem->boundary_info[g].condition,
                               result->area, result->inflow + 0.0));
    if (result->area > 0) PetscCall(fvp_table_extend(table, "\t% .6g", result->mean));
  }
  return 0;
}

static PetscErrorCode add_regions(FvpTable *table, const FvpRun *run) {
  const FvpGroups *regions = &run->problem->regions;

  if (!regions->n_groups) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "region\tvolume\t min phi\t mean phi\t max phi"));
  for (PetscInt g = 0; g < regions->n_groups; g++) {
    const FvpRegionResult *result = &run->solution->regions[g];
    PetscCall(fvp_table_name(table, regions->groups[g].name));
    PetscCall(fvp_table_extend(table, "\t%.6g", result->volume));
    if (result->volume > 0)
      PetscCall(
          fvp_table_extend(table, "\t% .6g\t% .6g\t% .6g", result->min, result->mean, result->max));
  }
  return 0;
}

static PetscErrorCode add_probes(FvpTable *table, const FvpRun *run) {
  const FvpCase *spec = run->problem->spec;

  if (!spec->n_probes) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "probe\t phi"));
  for (PetscInt p = 0; p < spec->n_probes; p++) {
    PetscCall(fvp_table_name(table, spec->probes[p].name));
    PetscCall(fvp_table_extend(table, "\t% .8g", run->solution->probes[p]));
  }
  return 0;
}

PetscErrorCode fvp_summary_solve(FvpTable *table, const FvpRun *run) {
  const FvpSolution *solution = run->solution;
  const FvpNorms *norms = &solution->norms;

  PetscCall(fvp_table_row(table, "case\t%s", run->problem->spec->name));
  PetscCall(fvp_summary_mesh(table, run->problem->mesh));
  PetscCall(add_method(table, run));
  PetscCall(fvp_table_row(table, "phi\tmin %.6g, mean %.6g, max %.6g", solution->whole.min,
                          solution->whole.mean, solution->whole.max));
  if (run->problem->spec->exact)
    PetscCall(fvp_table_row(table, "error\tmean %.5e, max %.5e, l2 %.5e", norms->mean, norms->max,
                            norms->l2));
  PetscCall(fvp_table_row(table, "balance\t%.1e, with a total source of %.6g", solution->balance,
                          solution->source));
  PetscCall(add_boundaries(table, run));
  PetscCall(add_regions(table, run));
  return add_probes(table, run);
}

PetscErrorCode fvp_summary_close(FvpTable *table, const FvpSession *session, const char *path) {
  PetscCall(fvp_table_gap(table));
  if (path) PetscCall(fvp_table_row(table, "wrote\t%s", path));
  const char *extension = path ? strrchr(path, '.') : NULL;
  if (extension && !strcmp(extension, ".h5"))
    PetscCall(
        fvp_table_extend(table, " (in ParaView, open %.*s.xdmf)", (int)(extension - path), path));
  return fvp_table_row(table, "time\t%.2f s", fvp_clock() - session->journal.started);
}
