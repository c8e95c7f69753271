#include "io/output/results.h"

#include <math.h>

#include "base/text.h"

/* Strings in the order in which they first come. All zeros is empty. */
typedef struct {
  PetscInt n_words;
  const char **words;
  size_t capacity;
  FvpLookup lookup;
} Words;

static PetscErrorCode add_word(Words *words, const char *word) {
  if (fvp_lookup_find(&words->lookup, word) >= 0) return 0;
  FVP_RESERVE(words->n_words + 1, &words->capacity, &words->words);
  words->words[words->n_words] = word;
  return fvp_lookup_add(&words->lookup, word, words->n_words++);
}

static void clear_words(Words *words) {
  free(words->words);
  fvp_lookup_clear(&words->lookup);
}

static const char *item_of(const FvpResult *row) {
  return row->item ? row->item : "value";
}

static PetscBool is_list(const FvpResult *row) {
  return row->type == FVP_RESULT_LIST || row->type == FVP_RESULT_COLUMN;
}

static PetscErrorCode path_of(const char *kind, const char *item, char **path) {
  if (!kind) kind = "solution";
  PetscCall(fvp_text_format(path, "/%s", strcmp(kind, "error") != 0 ? kind : "errors"));
  for (char *dot = *path; (dot = strchr(dot, '.'));) *dot = '/';
  return fvp_text_append(path, "/%s", item);
}

static PetscErrorCode write_unnamed(FvpHdf5Writer *writer, const FvpResult *row) {
  FVP_SCOPED char *path = NULL;
  const char *item = item_of(row);

  if (!is_list(row) && (!row->kind || fvp_result_is(row, "phi"))) {
    if (row->type == FVP_RESULT_WORD)
      return fvp_hdf5_set_text(writer, "/solution", item, row->word);
    if (row->type == FVP_RESULT_NUMBER)
      return fvp_hdf5_set_real(writer, "/solution", item, row->value);
    return fvp_hdf5_set_integer(writer, "/solution", item, (PetscInt64)row->value);
  }
  PetscCall(path_of(row->kind, item, &path));
  if (is_list(row)) return fvp_hdf5_write_reals(writer, path, row->n_values, row->values);
  if (row->type == FVP_RESULT_WORD) return fvp_hdf5_write_text(writer, path, row->word);
  return fvp_hdf5_write_real(writer, path, row->value);
}

/* `rows` has one for each name, or NULL where that lacks the item. Lists make a table. */
static PetscErrorCode write_column(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                   const FvpResult *const *rows) {
  FVP_SCOPED const char **texts = NULL;
  FVP_SCOPED PetscReal *values = NULL;
  PetscBool has_words = PETSC_FALSE, has_lists = PETSC_FALSE;
  PetscInt width = 1;

  FVP_ALLOC(n, &texts);
  for (PetscInt i = 0; i < n; i++) {
    texts[i] = rows[i] && rows[i]->type == FVP_RESULT_WORD ? rows[i]->word : "";
    if (!rows[i]) continue;
    has_words = has_words || rows[i]->type == FVP_RESULT_WORD;
    has_lists = has_lists || is_list(rows[i]);
    width = PetscMax(width, rows[i]->n_values);
  }
  if (has_words) return fvp_hdf5_write_texts(writer, path, n, texts);
  FVP_ALLOC((size_t)n * width, &values);
  for (PetscInt i = 0; i < n; i++) {
    PetscReal *own = values + (size_t)i * width;
    for (PetscInt j = 0; j < width; j++)
      own[j] = rows[i] && j < rows[i]->n_values ? rows[i]->values[j] : NAN;
    if (rows[i] && !is_list(rows[i])) own[0] = rows[i]->value;
  }
  return has_lists ? fvp_hdf5_write_table(writer, path, n, width, values)
                   : fvp_hdf5_write_reals(writer, path, n, values);
}

static PetscErrorCode write_named(FvpHdf5Writer *writer, const FvpResults *results,
                                  const char *kind, const FvpGroups *first) {
  FVP_OWNED(clear_words) Words names = {0}, items = {0};
  FVP_SCOPED const FvpResult **grid = NULL; /* [items][names] */
  FVP_SCOPED char *path = NULL;
  const FvpResult *end = results->rows + results->n_rows;

  for (PetscInt g = 0; first && g < first->n_groups; g++)
    PetscCall(add_word(&names, first->groups[g].name));
  for (const FvpResult *row = results->rows; row < end; row++) {
    if (!row->name || !fvp_result_is(row, kind)) continue;
    PetscCall(add_word(&names, row->name));
    PetscCall(add_word(&items, item_of(row)));
  }
  const size_t n = (size_t)names.n_words;
  if (!n) return 0;
  FVP_CALLOC(n * items.n_words, &grid);
  for (const FvpResult *row = results->rows; row < end; row++)
    if (row->name && fvp_result_is(row, kind))
      grid[fvp_lookup_find(&items.lookup, item_of(row)) * n +
           fvp_lookup_find(&names.lookup, row->name)] = row;
  PetscCall(path_of(kind, "name", &path));
  PetscCall(fvp_hdf5_write_texts(writer, path, names.n_words, names.words));
  for (PetscInt i = 0; i < items.n_words; i++) {
    PetscCall(path_of(kind, items.words[i], &path));
    PetscCall(write_column(writer, path, names.n_words, grid + i * n));
  }
  return 0;
}

static PetscErrorCode write_bands(FvpHdf5Writer *writer, const FvpResults *results) {
  FVP_SCOPED const char **paths = NULL;
  FVP_SCOPED PetscReal *bands = NULL;
  PetscInt n = 0;

  FVP_ALLOC(results->n_rows, &paths);
  FVP_ALLOC(results->n_rows, &bands);
  for (PetscInt r = 0; r < results->n_rows; r++) {
    if (isnan(results->rows[r].band)) continue;
    paths[n] = results->rows[r].path;
    bands[n++] = results->rows[r].band;
  }
  if (!n) return 0;
  PetscCall(fvp_hdf5_write_texts(writer, "/bands/path", n, paths));
  return fvp_hdf5_write_reals(writer, "/bands/band", n, bands);
}

PetscErrorCode fvp_results_write(FvpHdf5Writer *writer, const FvpResults *results,
                                 const FvpGroups *regions) {
  FVP_OWNED(clear_words) Words kinds = {0};

  PetscCall(add_word(&kinds, "regions"));
  for (PetscInt r = 0; r < results->n_rows; r++) {
    const FvpResult *row = results->rows + r;
    if (fvp_result_is(row, "kernels")) continue;
    PetscCall(row->name && row->kind ? add_word(&kinds, row->kind) : write_unnamed(writer, row));
  }
  for (PetscInt k = 0; k < kinds.n_words; k++)
    PetscCall(write_named(writer, results, kinds.words[k], k ? NULL : regions));
  return write_bands(writer, results);
}
