#include "run/study/columns.h"

#include <math.h>

#include "base/text.h"
#include "io/output/csv.h"

static PetscErrorCode add_column(FvpColumns *table, const char *prefix, const FvpColumnEntry *entry,
                                 char **path) {
  FVP_RESERVE(table->n_columns + 1, &table->capacity, &table->columns);
  FvpColumn *column = &table->columns[table->n_columns++];
  *column = (FvpColumn){.type = entry->type, .path = FVP_TAKE(path)};
  PetscCall(fvp_text_format(&column->title, "%s%s", prefix, entry->name));
  FVP_ALLOC(table->n_rows, &column->texts);
  FVP_ALLOC(table->n_rows, &column->numbers);
  for (PetscInt row = 0; row < table->n_rows; row++) {
    column->texts[row] = "";
    column->numbers[row] = NAN;
  }
  return fvp_lookup_add(&table->by_path, column->path, table->n_columns - 1);
}

PetscErrorCode fvp_columns_set(FvpColumns *table, PetscInt row, const char *prefix,
                               const char *group, size_t n_entries, const FvpColumnEntry *entries) {
  FVP_SCOPED char *path = NULL;

  for (const FvpColumnEntry *entry = entries; entry < entries + n_entries; entry++) {
    PetscCall(fvp_text_format(&path, "%s/%s", group, entry->name));
    PetscInt i = fvp_lookup_find(&table->by_path, path);
    if (i < 0) {
      i = table->n_columns;
      PetscCall(add_column(table, prefix, entry, &path));
    }
    if (entry->text) table->columns[i].texts[row] = entry->text;
    table->columns[i].numbers[row] = entry->number;
  }
  return 0;
}

/* Row -1 is the title. */
static PetscErrorCode make_field(const FvpColumn *column, PetscInt row, char **field) {
  PetscCall(fvp_text_format(field, "%s", ""));
  if (row < 0) return fvp_csv_append_text(field, column->title);
  if (column->type == FVP_COLUMN_TEXT) return fvp_csv_append_text(field, column->texts[row]);
  return isfinite(column->numbers[row]) ? fvp_text_format(field, "%.17g", column->numbers[row]) : 0;
}

PetscErrorCode fvp_columns_save_csv(const FvpColumns *table, const char *path) {
  FVP_SCOPED char *text = NULL;
  FVP_SCOPED char *field = NULL;
  size_t length = 0, capacity = 0;

  for (PetscInt row = -1; row < table->n_rows; row++) {
    for (PetscInt i = 0; i < table->n_columns; i++) {
      PetscCall(make_field(&table->columns[i], row, &field));
      FVP_RESERVE(length + strlen(field) + 2, &capacity, &text);
      length += snprintf(text + length, capacity - length, "%s%c", field,
                         i + 1 < table->n_columns ? ',' : '\n');
    }
  }
  return fvp_safe_file_save_text(path, text ? text : "");
}

static PetscErrorCode write_column(FvpHdf5Writer *writer, const FvpColumn *column, PetscInt n) {
  FVP_SCOPED PetscInt *integers = NULL;

  if (column->type == FVP_COLUMN_TEXT)
    return fvp_hdf5_write_texts(writer, column->path, n, column->texts);
  if (column->type == FVP_COLUMN_REAL)
    return fvp_hdf5_write_reals(writer, column->path, n, column->numbers);
  FVP_ALLOC(n, &integers);
  for (PetscInt row = 0; row < n; row++)
    integers[row] = isfinite(column->numbers[row]) ? (PetscInt)column->numbers[row] : -1;
  return fvp_hdf5_write_integers(writer, column->path, n, integers);
}

PetscErrorCode fvp_columns_write_hdf5(const FvpColumns *table, FvpHdf5Writer *writer) {
  for (PetscInt i = 0; i < table->n_columns; i++)
    PetscCall(write_column(writer, &table->columns[i], table->n_rows));
  return 0;
}

void fvp_columns_clear(FvpColumns *table) {
  for (PetscInt i = 0; i < table->n_columns; i++) {
    const FvpColumn *column = &table->columns[i];
    free(column->title);
    free(column->path);
    free(column->texts);
    free(column->numbers);
  }
  free(table->columns);
  fvp_lookup_clear(&table->by_path);
  *table = (FvpColumns){0};
}
