#include "run/study/columns.h"

#include "base/text.h"

/* Fills a table row by row; the first row makes the columns. */
typedef struct {
  FvpColumns *table;
  PetscInt n_rows, row, column;
  const char *title_prefix, *group;
} Cursor;

typedef struct {
  const char *name;
  FvpColumnType type;
  const char *text;
  PetscReal number;
} Entry;

static PetscErrorCode add_column(const Cursor *cursor, const Entry *entry) {
  FvpColumns *table = cursor->table;

  FVP_RESIZE(table->n_columns + 1, &table->columns);
  FvpColumn *column = &table->columns[table->n_columns++];
  *column = (FvpColumn){.type = entry->type};
  PetscCall(fvp_text_format(&column->title, "%s%s", cursor->title_prefix, entry->name));
  PetscCall(fvp_text_format(&column->path, "%s/%s", cursor->group, entry->name));
  FVP_ALLOC(cursor->n_rows, &column->texts);
  FVP_ALLOC(cursor->n_rows, &column->integers);
  FVP_ALLOC(cursor->n_rows, &column->reals);
  return 0;
}

static PetscErrorCode put(Cursor *cursor, const char *title_prefix, const char *group,
                          size_t n_entries, const Entry *entries) {
  cursor->title_prefix = title_prefix;
  cursor->group = group;
  for (const Entry *entry = entries; entry < entries + n_entries; entry++) {
    if (cursor->row == 0) PetscCall(add_column(cursor, entry));
    const FvpColumn *column = &cursor->table->columns[cursor->column++];
    column->texts[cursor->row] = entry->text;
    column->reals[cursor->row] = entry->number;
    if (entry->type == FVP_COLUMN_INTEGER) column->integers[cursor->row] = (PetscInt)entry->number;
  }
  return 0;
}

static PetscErrorCode put_run(Cursor *cursor, const FvpCurve *curve, const FvpStudyRun *run) {
  const Entry entries[] = {
      {"curve", FVP_COLUMN_INTEGER, NULL, run->curve},
      {"series", FVP_COLUMN_TEXT, curve->series, 0},
      {"grad", FVP_COLUMN_TEXT, curve->grad, 0},
      {"flux", FVP_COLUMN_TEXT, curve->flux, 0},
      {"mesh", FVP_COLUMN_TEXT, run->mesh, 0},
      {"cells", FVP_COLUMN_INTEGER, NULL, run->n_cells},
      {"h", FVP_COLUMN_REAL, NULL, run->h},
      {"converged", FVP_COLUMN_INTEGER, NULL, !run->failure},
      {"outer_iterations", FVP_COLUMN_INTEGER, NULL, run->outer_iterations},
      {"seconds", FVP_COLUMN_REAL, NULL, run->seconds},
      {"failure", FVP_COLUMN_TEXT, run->failure ? run->failure : "", 0},
  };

  return put(cursor, "", "/runs", sizeof entries / sizeof *entries, entries);
}

static PetscErrorCode put_norms(Cursor *cursor, const char *title_prefix, const char *group,
                                const PetscReal *norms) {
  Entry entries[FVP_N_NORMS];

  for (int i = 0; i < FVP_N_NORMS; i++)
    entries[i] = (Entry){fvp_norm_names[i], FVP_COLUMN_REAL, NULL, norms[i]};
  return put(cursor, title_prefix, group, FVP_N_NORMS, entries);
}

static PetscErrorCode put_reading(Cursor *cursor, const FvpQuantity *quantity, PetscInt q,
                                  FvpReading reading) {
  FVP_SCOPED char *title_prefix = NULL, *group = NULL;
  const Entry entries[] = {
      {"value", FVP_COLUMN_REAL, NULL, reading.value},
      {"convergence", FVP_COLUMN_TEXT, fvp_trend_names[reading.estimate.trend], 0},
      {"order", FVP_COLUMN_REAL, NULL, reading.estimate.order},
      {"extrapolated", FVP_COLUMN_REAL, NULL, reading.estimate.limit},
      {"gci", FVP_COLUMN_REAL, NULL, reading.estimate.gci},
      {"band", FVP_COLUMN_REAL, NULL, reading.estimate.band},
  };

  PetscCall(
      fvp_text_format(&title_prefix, "%s.%s.", fvp_quantity_kinds[quantity->kind], quantity->name));
  PetscCall(fvp_text_format(&group, FVP_QUANTITY_GROUP, q));
  return put(cursor, title_prefix, group, sizeof entries / sizeof *entries, entries);
}

PetscErrorCode fvp_columns_fill(const FvpStudy *study, FvpColumns *table) {
  for (PetscInt r = 0; r < study->n_runs; r++) {
    const FvpStudyRun *run = &study->runs[r];
    Cursor cursor = {.table = table, .n_rows = study->n_runs, .row = r};

    PetscCall(put_run(&cursor, &study->curves[run->curve], run));
    if (study->spec->exact) {
      PetscCall(put_norms(&cursor, "error.", "/runs/error", run->errors));
      PetscCall(put_norms(&cursor, "order.", "/runs/order", run->orders));
    }
    for (PetscInt q = 0; q < study->n_quantities; q++)
      PetscCall(put_reading(&cursor, &study->quantities[q], q, fvp_study_reading(run, q)));
  }
  return 0;
}

void fvp_columns_clear(FvpColumns *table) {
  for (PetscInt i = 0; i < table->n_columns; i++) {
    const FvpColumn *column = &table->columns[i];
    free(column->title);
    free(column->path);
    free(column->texts);
    free(column->integers);
    free(column->reals);
  }
  free(table->columns);
  *table = (FvpColumns){0};
}
