#include "run/report/summary.h"

#include "run/report/groups.h"

static const char *plural(PetscReal count) {
  return count == 1 ? "" : "s";
}

static PetscReal number(const FvpResults *results, const char *path) {
  const FvpResult *row = fvp_results_find(results, path);
  return row ? row->value : NAN;
}

PetscErrorCode fvp_summary_mesh(FvpTable *table, const FvpMesh *mesh, PetscReal volume) {
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  PetscCall(fvp_table_row(
      table, "mesh\t%s: %" PetscInt_FMT " cell%s in %" PetscInt_FMT "D, volume %.6g",
      mesh->cells->source, mesh->n_global_cells, plural(mesh->n_global_cells), mesh->dim, volume));
  return n_ranks > 1 ? fvp_table_extend(table, ", on %d ranks", n_ranks) : 0;
}

static PetscErrorCode add_schemes(FvpTable *table, const FvpSettings *settings) {
  PetscCall(fvp_table_row(table, "schemes\tflux %s", settings->flux->name));
  if (settings->flux->own_gradient) return 0;
  PetscCall(fvp_table_extend(table, ", gradient %s", fvp_settings_gradient_name(settings)));
  if (!settings->gradient.scheme->weighted || settings->gradient.weights == FVP_WEIGHTS_DISTANCE)
    return 0;
  return fvp_table_extend(table, ", %s weights", fvp_weights_names[settings->gradient.weights]);
}

PetscErrorCode fvp_summary_open(FvpTable *table, const FvpSession *session) {
  PetscCall(fvp_table_row(table, "case\t%s", session->spec->name));
  /* A solve knows of curved cells and of a turn about an axis. */
  const PetscReal volume = session->solution ? number(&session->solution->results, "volume") : NAN;
  if (session->mesh)
    PetscCall(
        fvp_summary_mesh(table, session->mesh, isnan(volume) ? session->mesh->volume : volume));
  return add_schemes(table, &session->settings);
}

static PetscErrorCode add_parameters(FvpTable *table, const FvpResults *results) {
  const char *separator = NULL;

  for (PetscInt i = 0; i < results->n_rows; i++) {
    const FvpResult *row = &results->rows[i];
    if (!fvp_result_is(row, "parameters")) continue;
    if (!separator) PetscCall(fvp_table_row(table, "parameters"));
    PetscCall(fvp_table_extend(table, "%s%s = %.8g", separator ? separator : "\t", row->name,
                               row->value));
    separator = ", ";
  }
  return 0;
}

static PetscErrorCode add_iterations(FvpTable *table, const FvpRun *run) {
  const FvpResults *results = &run->solution->results;
  const char *linear = fvp_results_find(results, "linear")->word;
  const PetscReal n_outer = number(results, "outer_iterations");
  const PetscReal n_nonlinear = number(results, "nonlinear_iterations");
  const FvpResult *times = fvp_results_find(results, "transient.time");

  PetscCall(fvp_table_row(
      table, "converged\tin %.0f outer iteration%s (%s) and %.0f inner (%s%s), residual %.1e",
      n_outer, plural(n_outer), fvp_outer_names[run->settings->outer],
      number(results, "inner_iterations"), strcmp(linear, "ilu") ? "" : "cg + ", linear,
      number(results, "residual")));
  if (n_nonlinear > 0)
    PetscCall(
        fvp_table_row(table, "nonlinear\t%.0f iteration%s", n_nonlinear, plural(n_nonlinear)));
  if (!times || !times->n_values) return 0;
  const PetscReal n_steps = number(results, "transient.steps");
  return fvp_table_row(table, "transient\t%.0f step%s to t = %.8g, energy balance %.1e", n_steps,
                       plural(n_steps), times->values[times->n_values - 1],
                       number(results, "transient.balance"));
}

static PetscErrorCode add_totals(FvpTable *table, const FvpResults *results) {
  const FvpDoubt doubt = fvp_doubt_of(results);

  PetscCall(fvp_table_row(table, "phi\tmin %s, mean %s, max %s",
                          fvp_result_digits(fvp_results_find(results, "phi.min"), doubt).text,
                          fvp_result_digits(fvp_results_find(results, "phi.mean"), doubt).text,
                          fvp_result_digits(fvp_results_find(results, "phi.max"), doubt).text));
  if (fvp_results_find(results, "error.mean"))
    PetscCall(fvp_table_row(table, "error\tmean %.5e, max %.5e, l2 %.5e",
                            number(results, "error.mean"), number(results, "error.max"),
                            number(results, "error.l2")));
  PetscCall(fvp_table_row(table, "balance\t%.1e, with a total source of %.6g",
                          number(results, "balance"), number(results, "source")));
  return fvp_summary_accuracy(table, results);
}

PetscErrorCode fvp_summary_accuracy(FvpTable *table, const FvpResults *results) {
  const PetscReal reached = number(results, "accuracy.reached");

  if (!fvp_results_find(results, "accuracy.met")) return 0;
  PetscCall(fvp_table_row(table, "accuracy\t%.3g%% is %s", 100 * number(results, "accuracy.target"),
                          number(results, "accuracy.met") != 0 ? "met" : "NOT MET"));
  return isfinite(reached) ? fvp_table_extend(table, ": the widest band is %.2g%%", 100 * reached)
                           : 0;
}

PetscErrorCode fvp_summary_solve(FvpTable *table, const FvpSession *session) {
  const FvpRun run = fvp_session_last_solve(session);
  const FvpResults *results = &run.solution->results;

  PetscCall(fvp_summary_open(table, session));
  PetscCall(add_parameters(table, results));
  PetscCall(add_iterations(table, &run));
  PetscCall(add_totals(table, results));
  return fvp_summary_groups(table, results);
}

PetscErrorCode fvp_summary_close(FvpTable *table, const FvpSession *session, const char *path) {
  PetscCall(fvp_table_gap(table));
  if (path) PetscCall(fvp_table_row(table, "wrote\t%s", path));
  const char *extension = path ? strrchr(path, '.') : NULL;
  if (extension && !strcmp(extension, ".h5") &&
      session->options->command & (FVP_COMMAND_SOLVE | FVP_COMMAND_MESH))
    PetscCall(
        fvp_table_extend(table, " (in ParaView, open %.*s.xdmf)", (int)(extension - path), path));
  return fvp_table_row(table, "time\t%.2f s", fvp_clock() - session->journal.started);
}
