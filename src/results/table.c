#include "results/table.h"

enum { N_PARTS = 3 };

/* One block holds the path and, after it, the copies that `copy` then points to. NULL if memory
 * runs out. */
static char *spell(FvpKey key, FvpKey *copy) {
  const char *const parts[N_PARTS] = {key.kind, key.name, key.item};
  const char **copies[N_PARTS] = {&copy->kind, &copy->name, &copy->item};
  size_t size = 1;

  for (int i = 0; i < N_PARTS; i++) size += parts[i] ? strlen(parts[i]) + 1 : 0;
  char *path = calloc(2, size);
  if (!path) return NULL;
  char *end = path, *spare = path + size;
  for (int i = 0; i < N_PARTS; i++) {
    *copies[i] = parts[i] ? spare : NULL;
    if (!parts[i]) continue;
    if (spare > path + size) *end++ = '.';
    end = stpcpy(end, parts[i]);
    spare = stpcpy(spare, parts[i]) + 1;
  }
  return path;
}

/* Finds or adds the row, and gives it that type. */
static PetscErrorCode open_row(FvpResults *results, FvpKey key, FvpResultType type,
                               FvpResult **row) {
  FvpKey copy;
  FVP_SCOPED char *path = spell(key, &copy);

  if (!path) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  PetscInt index = fvp_lookup_find(&results->by_path, path);
  if (index < 0) {
    FVP_RESERVE(results->n_rows + 1, &results->capacity, &results->rows);
    PetscCall(fvp_lookup_add(&results->by_path, path, results->n_rows));
    index = results->n_rows++;
    results->rows[index] = (FvpResult){
        .path = FVP_TAKE(&path), .kind = copy.kind, .name = copy.name, .item = copy.item};
  }
  *row = &results->rows[index];
  (*row)->type = type;
  (*row)->value = (*row)->band = NAN;
  return 0;
}

static PetscErrorCode set_value(FvpResults *results, FvpKey key, FvpResultType type,
                                PetscReal value) {
  FvpResult *row = NULL;

  PetscCall(open_row(results, key, type, &row));
  row->value = value;
  return 0;
}

PetscErrorCode fvp_results_number(FvpResults *results, FvpKey key, PetscReal value) {
  return set_value(results, key, FVP_RESULT_NUMBER, value);
}

PetscErrorCode fvp_results_count(FvpResults *results, FvpKey key, PetscInt64 count) {
  return set_value(results, key, FVP_RESULT_COUNT, (PetscReal)count);
}

PetscErrorCode fvp_results_flag(FvpResults *results, FvpKey key, PetscBool flag) {
  return set_value(results, key, FVP_RESULT_FLAG, flag ? 1 : 0);
}

PetscErrorCode fvp_results_word(FvpResults *results, FvpKey key, const char *word) {
  FVP_SCOPED char *copy = strdup(word);
  FvpResult *row = NULL;

  if (!copy) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  PetscCall(open_row(results, key, FVP_RESULT_WORD, &row));
  free(row->word);
  row->word = FVP_TAKE(&copy);
  return 0;
}

static PetscErrorCode set_values(FvpResults *results, FvpKey key, FvpResultType type,
                                 PetscInt n_values, const PetscReal *values) {
  FvpResult *row = NULL;

  PetscCall(open_row(results, key, type, &row));
  FVP_RESERVE(n_values, &row->capacity, &row->values);
  for (PetscInt i = 0; i < n_values; i++) row->values[i] = values[i];
  row->n_values = n_values;
  return 0;
}

PetscErrorCode fvp_results_list(FvpResults *results, FvpKey key, PetscInt n_values,
                                const PetscReal *values) {
  return set_values(results, key, FVP_RESULT_LIST, n_values, values);
}

static PetscErrorCode add_value(FvpResults *results, FvpKey key, FvpResultType type,
                                PetscReal value) {
  FvpResult *row = NULL;

  PetscCall(open_row(results, key, type, &row));
  FVP_RESERVE(row->n_values + 1, &row->capacity, &row->values);
  row->values[row->n_values++] = value;
  return 0;
}

PetscErrorCode fvp_results_append(FvpResults *results, FvpKey key, PetscReal value) {
  return add_value(results, key, FVP_RESULT_LIST, value);
}

PetscErrorCode fvp_results_record(FvpResults *results, FvpKey key, PetscReal value) {
  return add_value(results, key, FVP_RESULT_COLUMN, value);
}

PetscErrorCode fvp_results_band(FvpResults *results, FvpKey key, PetscReal band) {
  const FvpResult *row = fvp_results_at(results, key);

  if (!row) FVP_FAIL(PETSC_ERR_PLIB, "a band was given for a result that is not reported");
  results->rows[row - results->rows].band = band;
  return 0;
}

static PetscErrorCode copy_row(FvpResults *results, const FvpResult *row) {
  const FvpKey key = fvp_result_key(row);

  if (row->type == FVP_RESULT_WORD) return fvp_results_word(results, key, row->word);
  if (row->type == FVP_RESULT_LIST || row->type == FVP_RESULT_COLUMN)
    return set_values(results, key, row->type, row->n_values, row->values);
  PetscCall(set_value(results, key, row->type, row->value));
  return isnan(row->band) ? 0 : fvp_results_band(results, key, row->band);
}

PetscErrorCode fvp_results_merge(FvpResults *results, const FvpResults *more) {
  for (PetscInt i = 0; i < more->n_rows; i++) PetscCall(copy_row(results, &more->rows[i]));
  return 0;
}

const FvpResult *fvp_results_find(const FvpResults *results, const char *path) {
  const PetscInt index = fvp_lookup_find(&results->by_path, path);
  return index < 0 ? NULL : &results->rows[index];
}

const FvpResult *fvp_results_at(const FvpResults *results, FvpKey key) {
  FvpKey copy;
  FVP_SCOPED char *path = spell(key, &copy);
  return path ? fvp_results_find(results, path) : NULL;
}

PetscReal fvp_results_value(const FvpResults *results, FvpKey key) {
  const FvpResult *row = fvp_results_at(results, key);
  return row ? row->value : NAN;
}

void fvp_results_clear(FvpResults *results) {
  for (PetscInt i = 0; i < results->n_rows; i++) {
    free(results->rows[i].path);
    free(results->rows[i].word);
    free(results->rows[i].values);
  }
  free(results->rows);
  fvp_lookup_clear(&results->by_path);
  *results = (FvpResults){0};
}
