#include "base/text.h"
#include "io/hdf5/writer.h"
#include "run/study/columns.h"
#include "run/study/store.h"

static PetscErrorCode write_column(FvpHdf5Writer *writer, const FvpColumn *column, PetscInt n) {
  if (column->type == FVP_COLUMN_TEXT)
    return fvp_hdf5_write_texts(writer, column->path, n, column->texts);
  if (column->type == FVP_COLUMN_INTEGER)
    return fvp_hdf5_write_integers(writer, column->path, n, column->integers);
  return fvp_hdf5_write_reals(writer, column->path, n, column->reals);
}

static PetscErrorCode write_runs(FvpHdf5Writer *writer, const FvpStudy *study) {
  FVP_OWNED(fvp_columns_clear) FvpColumns table = {0};
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_columns_fill(study, &table));
  for (PetscInt i = 0; i < table.n_columns; i++)
    PetscCall(write_column(writer, &table.columns[i], study->n_runs));
  for (PetscInt q = 0; q < study->n_quantities; q++) {
    const FvpQuantity *quantity = &study->quantities[q];
    PetscCall(fvp_text_format(&path, FVP_QUANTITY_GROUP, q));
    PetscCall(fvp_hdf5_set_text(writer, path, "kind", fvp_quantity_kinds[quantity->kind]));
    PetscCall(fvp_hdf5_set_text(writer, path, "name", quantity->name));
  }
  for (PetscInt r = 0; r < study->n_runs; r++) {
    const FvpStudyRun *run = &study->runs[r];
    PetscCall(fvp_text_format(&path, "/residuals/%" PetscInt_FMT, r));
    if (run->n_history) PetscCall(fvp_hdf5_write_reals(writer, path, run->n_history, run->history));
  }
  return 0;
}

PetscErrorCode fvp_store_hdf5(const FvpStudy *study, const char *command, const char *path) {
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};
  FVP_OWNED(fvp_hdf5_writer_clear) FvpHdf5Writer writer = {0};

  PetscCall(fvp_safe_file_open(path, &file));
  PetscCall(fvp_hdf5_create(&file, &writer));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "content", "study"));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "case", study->spec->name));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "of", study->of_gradient ? "gradient" : "solution"));
  PetscCall(fvp_hdf5_set_text(&writer, "/", "command", command));
  if (study->spec->text) PetscCall(fvp_hdf5_write_text(&writer, "/case_file", study->spec->text));
  PetscCall(write_runs(&writer, study));
  PetscCall(fvp_hdf5_close(&writer));
  return fvp_safe_file_commit(&file);
}
