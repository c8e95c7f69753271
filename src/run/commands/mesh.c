/* fvpoisson mesh */
#include "base/text.h"
#include "io/output.h"
#include "mesh/bodies/unmerged.h"
#include "run/commands/commands.h"
#include "run/report/mesh_report.h"
#include "run/setup.h"

enum {
  SAVED_ORDER = 3
}; /* of the elements of a geometry that is saved, so that every scheme is served */

static PetscErrorCode measure_and_deliver(FvpSession *session, const FvpMesh *mesh,
                                          const char *path) {
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  FVP_SCOPED PetscReal *fields = NULL;
  FvpQuality quality;

  fvp_journal_enter(&session->journal, FVP_PHASE_QUALITY);
  if (path) FVP_ALLOC((size_t)FVP_N_MEASURES * mesh->n_owned, &fields);
  PetscCall(fvp_quality_measure(mesh, &quality, fields));
  PetscCall(fvp_quality_warn(&quality, &notes));
  PetscCall(fvp_journal_tell(&session->journal, &notes));
  if (path) {
    PetscCall(fvp_setup_make_way(&session->journal, mesh->comm, path, "mesh"));
    PetscCall(fvp_output_mesh(path, mesh, fields, PetscMax(session->options->parts, 0)));
  }
  return fvp_mesh_report(session, mesh, &quality, path);
}

static PetscErrorCode describe(FvpSession *session) {
  const FvpOptions *options = session->options;
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_SCOPED char *path = NULL;
  FvpMeshRequest request;

  if (options->case_name || options->sets.n_texts) PetscCall(fvp_setup_load_case(session));
  const FvpCase *spec = session->spec;
  PetscCall(fvp_setup_request(session, spec, options->mesh, &request));
  /* The case will scale the saved mesh when it reads it. */
  if (options->scale == 0) request.scale = 1;
  if (options->output) PetscCall(fvp_setup_output(session, spec, 1, &request.name, &path));
  if (path && fvp_text_has_extension(path, ".h5")) request.geometry.order = SAVED_ORDER;
  PetscCall(fvp_setup_cells(session, &request, &cells));
  PetscCall(fvp_setup_mesh(session, &cells, 1, &session->mesh));
  PetscCall(fvp_unmerged_warn(session->mesh));
  PetscCall(fvp_journal_tell(&session->journal, &session->mesh->cells->notes));
  return measure_and_deliver(session, session->mesh, path);
}

PetscErrorCode fvp_command_mesh(FvpSession *session) {
  const FvpOptions *options = session->options;
  MPI_Comm world = session->comm;

  if (options->parts < 0) return describe(session);
  const char *extension = options->output ? strrchr(options->output, '.') : NULL;
  FVP_REQUIRE(extension && !strcmp(extension, ".h5"),
              "-parts needs -o X.h5, the file that will hold the partitioned mesh");
  FVP_REQUIRE(!session->given || !session->given->mesh,
              "-parts needs a mesh from a file or a generator");
  /* METIS needs the whole mesh on one rank. */
  session->comm = PETSC_COMM_SELF;
  const PetscErrorCode code = session->rank ? 0 : describe(session);
  session->comm = world;
  fvp_session_forget_mesh(session);
  return fvp_error_agree(world, code);
}
