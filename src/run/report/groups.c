#include "run/report/groups.h"

enum { MOST_ITEMS = 16 };

typedef enum { PLAIN, VALUE, FLOW } Unit;

/* The order and the titles of what is known. Anything else follows, under its own name. */
static const struct {
  const char *kind, *title;
} known_kinds[] = {{"boundaries", "boundary"},
                   {"interfaces", "interface"},
                   {"regions", "region"},
                   {"probes", "probe"}};

typedef struct {
  const char *item, *title;
  Unit unit;
} Column;

static const Column known_columns[] = {
    {"condition", "condition", PLAIN}, {"area", "area", PLAIN},
    {"volume", "volume", PLAIN},       {"inflow", " inflow", FLOW},
    {"flow", " flow", FLOW},           {"jump", " jump", VALUE},
    {"min", " min phi", VALUE},        {"mean", " mean phi", VALUE},
    {"max", " max phi", VALUE},        {NULL, " phi", VALUE}};

enum {
  N_KNOWN_KINDS = sizeof known_kinds / sizeof *known_kinds,
  N_KNOWN_COLUMNS = sizeof known_columns / sizeof *known_columns
};

static PetscBool same(const char *a, const char *b) {
  return a && b ? !strcmp(a, b) : a == b;
}

/* Its place among the known columns, or N_KNOWN_COLUMNS. */
static int rank_of(const char *item) {
  int i = 0;
  while (i < N_KNOWN_COLUMNS && !same(known_columns[i].item, item)) i++;
  return i;
}

static Unit unit_of(const FvpResult *row) {
  const int rank = rank_of(row->item);

  if (rank == N_KNOWN_COLUMNS || fvp_result_is(row, "parameters") || fvp_result_is(row, "error"))
    return PLAIN;
  return known_columns[rank].unit;
}

FvpDoubt fvp_doubt_of(const FvpResults *results) {
  PetscReal scales[FLOW + 1] = {0}, fraction = 0;

  scales[VALUE] = fvp_results_value(results, FVP_KEY("phi", NULL, "max")) -
                  fvp_results_value(results, FVP_KEY("phi", NULL, "min"));
  scales[FLOW] = fabs(fvp_results_value(results, FVP_KEY(NULL, NULL, "source")));
  for (PetscInt i = 0; i < results->n_rows; i++)
    if (unit_of(&results->rows[i]) == FLOW)
      scales[FLOW] = fmax(scales[FLOW], fabs(results->rows[i].value));
  for (PetscInt i = 0; i < results->n_rows; i++) {
    const PetscReal scale = scales[unit_of(&results->rows[i])];
    if (scale > 0 && isfinite(results->rows[i].band))
      fraction = fmax(fraction, results->rows[i].band / scale);
  }
  return (FvpDoubt){fraction * scales[VALUE], fraction * scales[FLOW]};
}

FvpDigits fvp_result_digits(const FvpResult *row, FvpDoubt doubt) {
  const PetscReal doubts[] = {[PLAIN] = 0, [VALUE] = doubt.value, [FLOW] = doubt.flow};

  if (!isnan(row->band)) return fvp_digits_banded(row->value, row->band);
  return fvp_digits_within(row->value, doubts[unit_of(row)], row->item ? 6 : 8);
}

static PetscBool is_shown(const FvpResult *row) {
  return row->name && row->type != FVP_RESULT_LIST && row->type != FVP_RESULT_COLUMN &&
         !fvp_result_is(row, "parameters");
}

static int find_columns(const FvpResults *results, const char *kind, Column *columns) {
  int n_columns = 0;

  for (PetscInt i = 0; i < results->n_rows && n_columns < MOST_ITEMS; i++) {
    const FvpResult *row = &results->rows[i];
    if (!is_shown(row) || !fvp_result_is(row, kind)) continue;
    const int rank = rank_of(row->item);
    int j = 0;
    while (j < n_columns && !same(columns[j].item, row->item)) j++;
    if (j < n_columns) continue;
    for (n_columns++; j > 0 && rank_of(columns[j - 1].item) > rank; j--)
      columns[j] = columns[j - 1];
    columns[j] =
        rank < N_KNOWN_COLUMNS ? known_columns[rank] : (Column){row->item, row->item, PLAIN};
  }
  return n_columns;
}

/* Signed columns leave room for the sign. */
static PetscErrorCode add_entry(FvpTable *table, const FvpResult *row, FvpDoubt doubt) {
  if (row && row->type == FVP_RESULT_WORD) return fvp_table_extend(table, "\t%s", row->word);
  if (!row || !isfinite(row->value)) return fvp_table_extend(table, "\t");
  const FvpDigits digits = fvp_result_digits(row, doubt);
  return fvp_table_extend(table, "\t%s%s", unit_of(row) != PLAIN && *digits.text != '-' ? " " : "",
                          digits.text);
}

static PetscErrorCode add_block(FvpTable *table, const FvpResults *results, const char *kind,
                                const char *title) {
  FVP_OWNED(fvp_lookup_clear) FvpLookup listed = {0};
  const FvpDoubt doubt = fvp_doubt_of(results);
  Column columns[MOST_ITEMS];
  const int n_columns = find_columns(results, kind, columns);

  if (!n_columns) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "%s", title));
  for (int j = 0; j < n_columns; j++) PetscCall(fvp_table_extend(table, "\t%s", columns[j].title));
  for (PetscInt i = 0; i < results->n_rows; i++) {
    const FvpResult *row = &results->rows[i];
    if (!is_shown(row) || !fvp_result_is(row, kind) || fvp_lookup_find(&listed, row->name) >= 0)
      continue;
    PetscCall(fvp_lookup_add(&listed, row->name, i));
    PetscCall(fvp_table_name(table, row->name));
    for (int j = 0; j < n_columns; j++)
      PetscCall(add_entry(table, fvp_results_at(results, FVP_KEY(kind, row->name, columns[j].item)),
                          doubt));
  }
  return 0;
}

PetscErrorCode fvp_summary_groups(FvpTable *table, const FvpResults *results) {
  FVP_OWNED(fvp_lookup_clear) FvpLookup done = {0};

  for (int k = 0; k < N_KNOWN_KINDS; k++) {
    PetscCall(fvp_lookup_add(&done, known_kinds[k].kind, k));
    PetscCall(add_block(table, results, known_kinds[k].kind, known_kinds[k].title));
  }
  for (PetscInt i = 0; i < results->n_rows; i++) {
    const FvpResult *row = &results->rows[i];
    if (!is_shown(row) || !row->kind || fvp_lookup_find(&done, row->kind) >= 0) continue;
    PetscCall(fvp_lookup_add(&done, row->kind, i));
    PetscCall(add_block(table, results, row->kind, row->kind));
  }
  return 0;
}
