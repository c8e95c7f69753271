/* RFC 4180 with plain line ends. An unknown number is an empty field. */
#include <string.h>

#include "base/text.h"
#include "io/safe_file.h"
#include "run/study/columns.h"
#include "run/study/store.h"

static PetscErrorCode put_text(char **line, const char *text) {
  if (!strpbrk(text, ",\"\r\n")) return fvp_text_append(line, "%s", text);
  PetscCall(fvp_text_append(line, "\""));
  for (; *text; text++) PetscCall(fvp_text_append(line, "%c%s", *text, *text == '"' ? "\"" : ""));
  return fvp_text_append(line, "\"");
}

/* Row -1 is the title. */
static PetscErrorCode put_field(char **line, const FvpColumn *column, PetscInt row) {
  if (row < 0) return put_text(line, column->title);
  if (column->type == FVP_COLUMN_TEXT) return put_text(line, column->texts[row]);
  return isfinite(column->reals[row]) ? fvp_text_append(line, "%.17g", column->reals[row]) : 0;
}

PetscErrorCode fvp_store_csv(const FvpStudy *study, const char *path) {
  FVP_OWNED(fvp_columns_clear) FvpColumns table = {0};
  FVP_SCOPED char *text = NULL;

  PetscCall(fvp_columns_fill(study, &table));
  for (PetscInt row = -1; row < study->n_runs; row++) {
    FVP_SCOPED char *line = NULL;
    for (PetscInt i = 0; i < table.n_columns; i++) {
      PetscCall(fvp_text_append(&line, "%s", i ? "," : ""));
      PetscCall(put_field(&line, &table.columns[i], row));
    }
    PetscCall(fvp_text_append(&text, "%s\n", line));
  }
  return fvp_safe_file_save_text(path, text);
}
