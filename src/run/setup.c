#include "run/setup.h"

#include "base/text.h"
#include "io/earlier.h"
#include "io/output.h"
#include "results/bands/create.h"
#include "results/bands/goals.h"
#include "run/adapt/infinite.h"
#include "run/axes.h"
#include "run/defaults.h"

static PetscErrorCode read_case(FvpSession *session, FvpCase **spec) {
  FVP_REQUIRE(
      session->options->case_name,
      "-case is missing: name a YAML file or a built-in case, as in \"fvpoisson -case %s\"; "
      "-help says more",
      fvp_builtin_cases[0].name);
  const char *text = session->given ? session->given->case_text : NULL;
  if (text)
    FVP_TOGETHER(session->comm, fvp_case_parse(session->options->case_name, text, spec));
  else
    PetscCall(fvp_case_load(session->comm, session->options->case_name, spec));
  return fvp_journal_tell(&session->journal, &(*spec)->notes);
}

PetscErrorCode fvp_setup_open_case(FvpSession *session) {
  const FvpGiven *given = session->given;

  session->spec = given ? given->spec : NULL;
  session->owns_spec = !session->spec;
  if (session->owns_spec) PetscCall(read_case(session, &session->spec));
  for (PetscInt i = 0; given && i < given->n_fields; i++) {
    const FvpGivenField *field = &given->fields[i];
    PetscCall(fvp_case_set_field(session->spec, field->name, field->n_values, field->values));
  }
  return 0;
}

PetscErrorCode fvp_setup_load_case(FvpSession *session) {
  FVP_OWNED(fvp_axes_clear) FvpAxes axes = {0};

  PetscCall(fvp_setup_open_case(session));
  PetscCall(fvp_axes_read(&session->options->sets, &axes));
  for (PetscInt a = 0; a < axes.n_axes; a++)
    FVP_REQUIRE(axes.axes[a].values.n_texts == 1,
                "-set %s: a list of values is for \"fvpoisson sweep\"; a decimal mark is a point",
                axes.axes[a].name);
  return fvp_axes_apply(&axes, 0, session->spec);
}

PetscErrorCode fvp_setup_settings(FvpSession *session, const FvpCase *spec, const char *grad,
                                  const char *flux, FvpSettings *settings) {
  const FvpOptions *options = session->options;
  const struct {
    const char *option, *text;
  } given[] = {{"-grad", grad},
               {"-ls_weights", options->ls_weights},
               {"-flux", flux},
               {"-outer", options->outer},
               {"-linear", options->linear},
               {"-tol", options->tol},
               {"-cell_tol", options->cell_tol},
               {"-max_outer", options->max_outer}};

  PetscCall(fvp_defaults_settings(spec, settings));
  for (size_t i = 0; i < sizeof given / sizeof *given; i++)
    if (given[i].text)
      PetscCall(fvp_settings_set(settings, given[i].option + 1, given[i].text, given[i].option));
  settings->journal = &session->journal;
  return 0;
}

PetscErrorCode fvp_setup_aims(FvpSession *session, const FvpCase *spec, FvpAims *aims) {
  const FvpOptions *options = session->options;

  fvp_texts_clear(&aims->goals);
  *aims = (FvpAims){.accuracy = options->accuracy > 0 ? options->accuracy : spec->accuracy,
                    .max_cells = options->max_cells >= 0 ? options->max_cells : spec->max_cells};
  /* -bands alone asks for no refinement, whatever the case does. */
  if (options->bands && options->accuracy == 0) aims->accuracy = 0;
  aims->bands = options->bands || spec->bands || aims->accuracy > 0;
  if (options->goals) return fvp_texts_split(&aims->goals, "-goals", options->goals);
  for (const FvpCaseWord *goal = spec->goals; goal < spec->goals + spec->n_goals; goal++)
    PetscCall(fvp_texts_add(&aims->goals, goal->text, strlen(goal->text)));
  return 0;
}

PetscErrorCode fvp_setup_request(FvpSession *session, const FvpCase *spec, const char *mesh,
                                 FvpMeshRequest *request) {
  const FvpOptions *options = session->options;
  const FvpGeneratorOptions generator = {options->n, options->dim, options->seed};

  *request = fvp_defaults_request(spec, (FvpMeshRequest){.name = mesh,
                                                         .generator = generator,
                                                         .scale = options->scale,
                                                         .geometry.size = options->mesh_size});
  FVP_REQUIRE(request->name, "no mesh is named: give -mesh a file, an OpenFOAM folder or a "
                             "generator, or put \"mesh:\" in the case file");
  return fvp_defaults_respell(session->comm, &request->name);
}

static const FvpMesh *given_mesh(const FvpSession *session) {
  return session->given ? session->given->mesh : NULL;
}

PetscErrorCode fvp_setup_output(FvpSession *session, const FvpCase *spec, PetscInt n_meshes,
                                const char *const *meshes, char **path) {
  const char *option = session->options->output;
  FVP_SCOPED const char **inputs = NULL;
  FVP_SCOPED char *chosen = NULL;

  *path = NULL;
  if (option ? !strcmp(option, "none") : !spec) return 0;
  PetscCall(option ? fvp_text_format(&chosen, "%s", option)
                   : fvp_text_format(&chosen, "%s.h5", spec->name));
  const PetscInt n_files = spec ? spec->n_files : 0;
  FVP_ALLOC(n_meshes + 2 + n_files, &inputs);
  for (PetscInt i = 0; i < n_meshes; i++)
    inputs[i] = given_mesh(session) ? given_mesh(session)->cells->source : meshes[i];
  inputs[n_meshes] = spec ? spec->path : NULL;
  for (PetscInt i = 0; i < n_files; i++) inputs[n_meshes + 1 + i] = spec->files[i];
  inputs[n_meshes + 1 + n_files] = spec ? spec->initial.path : NULL;
  PetscCall(fvp_output_check(session->comm, chosen, n_meshes + 2 + n_files, inputs));
  *path = FVP_TAKE(&chosen);
  return 0;
}

PetscErrorCode fvp_setup_cells(FvpSession *session, const FvpMeshRequest *request,
                               FvpCells **cells) {
  const FvpOptions *options = session->options;

  fvp_journal_enter(&session->journal, FVP_PHASE_READ);
  if (given_mesh(session)) {
    PetscCall(fvp_mesh_copy_cells(given_mesh(session), cells));
    if (request->scale != 1) fvp_cells_scale(*cells, request->scale);
  } else {
    PetscCall(fvp_load_cells(session->comm, request, cells));
  }
  if (!fvp_generator_find(request->name) &&
      PetscMax(options->n, PetscMax(options->dim, options->seed)) >= 0)
    PetscCall(fvp_journal_note(&session->journal, FVP_WARNING,
                               "-n, -dim and -seed are for generators, and have no effect on %s",
                               request->name));
  if (options->mesh_size > 0 && !fvp_geometry_named(request->name))
    PetscCall(fvp_journal_note(&session->journal, FVP_WARNING,
                               "-mesh_size is for geometry files, and has no effect on %s",
                               request->name));
  return fvp_journal_tell(&session->journal, &(*cells)->notes);
}

PetscErrorCode fvp_setup_mesh(FvpSession *session, FvpCells **cells, PetscInt halo_depth,
                              FvpMesh **mesh) {
  fvp_journal_enter(&session->journal, FVP_PHASE_MESH);
  PetscCall(fvp_mesh_create(session->comm, cells, halo_depth, mesh));
  return fvp_journal_tell(&session->journal, &(*mesh)->cells->notes);
}

/* A misspelt goal should not cost a solve. */
static PetscErrorCode check_goals(FvpModel *model, const FvpTexts *goals) {
  FVP_OWNED(fvp_bands_destroy) FvpBands *bands = NULL;

  PetscCall(fvp_model_bind(model));
  FVP_CALLOC(1, &bands);
  return fvp_goals_choose(model->problem, goals->n_texts, goals->texts, bands);
}

PetscErrorCode fvp_setup_solve(FvpSession *session) {
  const FvpTexts *goals = &session->aims.goals;

  fvp_solution_destroy(&session->solution);
  PetscCall(fvp_journal_poll(&session->journal, session->comm));
  if (!session->model)
    PetscCall(fvp_model_create(session->mesh, session->spec, &session->settings, &session->model));
  FvpModel *model = session->model;
  if (goals->n_texts && session->aims.bands) PetscCall(check_goals(model, goals));
  PetscCall(fvp_model_solve(model, &session->solution));
  if (session->aims.bands && session->solution->converged) {
    fvp_journal_enter(&session->journal, FVP_PHASE_BANDS);
    PetscCall(fvp_bands_create(&model->physics, &model->probes, goals->n_texts, goals->texts,
                               session->solution));
    PetscCall(fvp_infinite_mark(model->problem, session->solution));
  }
  return fvp_journal_tell(&session->journal, &session->solution->notes);
}

PetscErrorCode fvp_setup_make_way(FvpJournal *journal, MPI_Comm comm, const char *path,
                                  const char *kind) {
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  PetscMPIInt rank;

  fvp_journal_enter(journal, FVP_PHASE_OUTPUT);
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank ? 0 : fvp_earlier_keep(path, kind, &notes));
  return fvp_journal_tell(journal, &notes);
}

PetscErrorCode fvp_setup_write(FvpJournal *journal, const FvpRun *solve, const char *path) {
  PetscCall(fvp_setup_make_way(journal, solve->problem->mesh->comm, path, "solve"));
  return fvp_output_solution(path, solve);
}
