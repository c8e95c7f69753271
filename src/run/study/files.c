#include "run/study/files.h"

#include "base/text.h"
#include "io/earlier.h"
#include "run/commands/commands.h"

static const char *command_name(const FvpSession *session) {
  return fvp_command_entry(session->options->command)->name;
}

static PetscErrorCode check_files(const FvpCase *spec, PetscInt n_meshes, const char *const *meshes,
                                  const FvpRunFiles *files) {
  const char *paths[] = {files->hdf5, files->json, files->csv[0], files->csv[1]};
  const FvpFileFormat formats[] = {FVP_FILE_HDF5, FVP_FILE_JSON, FVP_FILE_CSV, FVP_FILE_CSV};
  FVP_SCOPED const char **inputs = NULL;

  FVP_ALLOC(n_meshes + 2, &inputs);
  inputs[0] = spec->path;
  inputs[1] = spec->mesh;
  for (PetscInt i = 0; i < n_meshes; i++) inputs[i + 2] = meshes[i];
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(paths); i++)
    if (paths[i]) PetscCall(fvp_earlier_check(paths[i], formats[i], n_meshes + 2, inputs));
  return 0;
}

static PetscErrorCode choose_by_extension(const FvpSession *session, const char *path,
                                          FvpRunFiles *files) {
  if (fvp_text_has_extension(path, ".h5")) return fvp_text_format(&files->hdf5, "%s", path);
  if (fvp_text_has_extension(path, ".json")) return fvp_text_format(&files->json, "%s", path);
  FVP_REQUIRE(fvp_text_has_extension(path, ".csv"),
              "-o: a %s writes X.h5, X.csv, X.json or none, not \"%s\"", command_name(session),
              path);
  return fvp_text_format(&files->csv[0], "%s", path);
}

PetscErrorCode fvp_run_files_choose(FvpSession *session, const FvpCase *spec, PetscInt n_meshes,
                                    const char *const *meshes, FvpRunFiles *files) {
  const char *output = session->options->output, *csv = session->options->csv;

  if (!output)
    PetscCall(fvp_text_format(&files->hdf5, "%s.h5", spec->name));
  else if (strcmp(output, "none") != 0)
    PetscCall(choose_by_extension(session, output, files));
  if (csv) {
    FVP_REQUIRE(!fvp_text_has_extension(csv, ".h5") && !fvp_text_has_extension(csv, ".json"),
                "-csv: \"%s\" has the extension of another format", csv);
    PetscCall(fvp_text_format(&files->csv[1], "%s", csv));
  }
  FVP_TOGETHER(session->comm, session->rank == 0 ? check_files(spec, n_meshes, meshes, files) : 0);
  return 0;
}

void fvp_run_files_clear(FvpRunFiles *files) {
  free(files->hdf5);
  free(files->json);
  free(files->csv[0]);
  free(files->csv[1]);
  *files = (FvpRunFiles){0};
}

static PetscErrorCode write_hdf5(FvpSession *session, const FvpRunContent *content,
                                 const char *path) {
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};
  FVP_OWNED(fvp_hdf5_writer_clear) FvpHdf5Writer writer = {0};

  PetscCall(fvp_earlier_keep(path, command_name(session), &notes));
  PetscCall(fvp_journal_tell(&session->journal, &notes));
  PetscCall(fvp_safe_file_open(path, &file));
  PetscCall(fvp_hdf5_create(&file, &writer));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "content", command_name(session)));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "case", content->spec->name));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "command", session->options->command_line));
  if (content->spec->text)
    PetscCall(fvp_hdf5_write_text(&writer, "/case_file", content->spec->text));
  PetscCall(fvp_columns_write_hdf5(content->columns, &writer));
  if (content->write_more) PetscCall(content->write_more(&writer, content->context));
  PetscCall(fvp_hdf5_close(&writer));
  return fvp_safe_file_commit(&file);
}

static PetscErrorCode write_files(FvpSession *session, const FvpRunFiles *files,
                                  const FvpRunContent *content) {
  FVP_SCOPED char *text = NULL;

  if (files->hdf5) PetscCall(write_hdf5(session, content, files->hdf5));
  if (files->json) {
    PetscCall(fvp_json_render(session->json, &text));
    PetscCall(fvp_safe_file_save_text(files->json, text));
  }
  for (int i = 0; i < 2; i++)
    if (files->csv[i]) PetscCall(fvp_columns_save_csv(content->columns, files->csv[i]));
  return 0;
}

PetscErrorCode fvp_run_files_write(FvpSession *session, const FvpRunFiles *files,
                                   const FvpRunContent *content) {
  fvp_journal_enter(&session->journal, FVP_PHASE_OUTPUT);
  FVP_TOGETHER(session->comm, session->rank == 0 ? write_files(session, files, content) : 0);
  return 0;
}
