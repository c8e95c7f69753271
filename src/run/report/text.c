#include "run/report/text.h"

#include <stdarg.h>

enum { MOST_COLUMNS = 64, GUTTER = 2 };

/* Each row is kept with a newline before it. */
PETSC_ATTRIBUTE_FORMAT(2, 0)
static PetscErrorCode add(FvpTable *table, const char *format, va_list values) {
  char *formatted;
  const int length = vasprintf(&formatted, format, values);

  if (length < 0) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  FVP_SCOPED char *text = formatted;
  FVP_RESERVE(table->length + length + 1, &table->capacity, &table->text);
  memcpy(table->text + table->length, text, (size_t)length + 1);
  table->length += length;
  return 0;
}

PetscErrorCode fvp_table_extend(FvpTable *table, const char *format, ...) {
  va_list values;

  va_start(values, format);
  const PetscErrorCode code = add(table, format, values);
  va_end(values);
  return code;
}

PetscErrorCode fvp_table_gap(FvpTable *table) {
  return fvp_table_extend(table, "\n");
}

PetscErrorCode fvp_table_row(FvpTable *table, const char *format, ...) {
  va_list values;

  PetscCall(fvp_table_gap(table));
  va_start(values, format);
  const PetscErrorCode code = add(table, format, values);
  va_end(values);
  return code;
}

PetscErrorCode fvp_table_name(FvpTable *table, const char *name) {
  PetscCall(fvp_table_gap(table));
  return fvp_table_extend_name(table, name);
}

PetscErrorCode fvp_table_extend_name(FvpTable *table, const char *name) {
  PetscCall(fvp_table_extend(table, "%s", name));
  for (size_t i = table->length - strlen(name); i < table->length; i++)
    if ((unsigned char)table->text[i] < ' ') table->text[i] = ' ';
  return 0;
}

static int count_characters(const char *text, size_t n_bytes) {
  int count = 0;
  for (size_t i = 0; i < n_bytes; i++) count += (text[i] & 0xC0) != 0x80;
  return count;
}

/* Widens the columns to hold the block that begins at `text`. A row's last entry may overhang. */
static void measure_block(const char *text, int *widths) {
  for (int column = 0; *text && !(column == 0 && *text == '\n'); text++) {
    const size_t length = strcspn(text, "\t\n");
    if (text[length] == '\t' && column < MOST_COLUMNS)
      widths[column] = PetscMax(widths[column], count_characters(text, length));
    text += length;
    if (!*text) return;
    column = *text == '\t' ? column + 1 : 0;
  }
}

/* Moves `*row` to the start of the next row, or to NULL after the last. */
static PetscErrorCode render_row(const char **row, const int *widths, FvpTable *out) {
  const char *text = *row;
  int padding = 0;

  for (int column = 0;; column++) {
    const size_t length = strcspn(text, "\t\n");
    const int width = column < MOST_COLUMNS ? widths[column] : 0;
    if (length) {
      PetscCall(fvp_table_extend(out, "%*s%.*s", padding, "", (int)length, text));
      padding = 0;
    }
    padding += PetscMax(width - count_characters(text, length), 0) + GUTTER;
    text += length;
    if (*text != '\t') break;
    text++;
  }
  *row = *text ? text + 1 : NULL;
  return fvp_table_gap(out);
}

PetscErrorCode fvp_table_render(const FvpTable *table, char **text) {
  FVP_OWNED(fvp_table_clear) FvpTable out = {0};

  for (const char *row = table->text ? table->text + 1 : NULL; row;) {
    int widths[MOST_COLUMNS] = {0};
    measure_block(row, widths);
    do PetscCall(render_row(&row, widths, &out));
    while (row && row[-2] != '\n');
  }
  *text = FVP_TAKE(&out.text);
  return 0;
}

void fvp_table_clear(FvpTable *table) {
  free(table->text);
  *table = (FvpTable){0};
}
