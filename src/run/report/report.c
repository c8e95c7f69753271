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

PetscErrorCode fvp_report_settings(const FvpSession *session, const FvpSettings *settings,
                                   FvpJson *object) {
  PetscCall(fvp_json_text(object, "case", session->spec->name));
  PetscCall(fvp_json_text(object, "grad", fvp_settings_gradient_name(settings)));
  PetscCall(fvp_json_text(object, "ls_weights", fvp_weights_names[settings->gradient.weights]));
  PetscCall(fvp_json_text(object, "flux", settings->flux->name));
  return fvp_json_text(object, "outer", fvp_outer_names[settings->outer]);
}

PetscErrorCode fvp_report_solve(FvpSession *session, const FvpRun *run, FvpJson *object) {
  static const char *const always[] = {"boundaries", "regions", "probes"};
  FvpJson *group;

  PetscCall(fvp_report_settings(session, run->settings, object));
  PetscCall(fvp_report_mesh(run->problem->mesh, object));
  PetscCall(fvp_json_results(object, &run->solution->results));
  for (size_t i = 0; run->solution->converged && i < sizeof always / sizeof *always; i++)
    PetscCall(fvp_json_object(object, always[i], &group));
  return fvp_report_session(session, object);
}
