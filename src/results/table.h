/* The one table of what a solve reports. The summary, JSON, HDF5, the library and the study all
 * walk it, so a new quantity is one call where it is computed:
 *
 *   fvp_results_number(results, FVP_KEY("boundaries", group->name, "max"), largest)
 *
 * A row's path is its kind, name and item joined by dots, and is its place in the JSON object:
 *
 *   kind                name        item       path
 *   NULL                NULL        "balance"  balance
 *   "phi"               NULL        "mean"     phi.mean
 *   "probes"            "junction"  NULL       probes.junction
 *   "boundaries"        "fins"      "inflow"   boundaries.fins.inflow
 *   "transient.probes"  "junction"  NULL       transient.probes.junction
 *
 * The kind and the item are our words, and each dot in a kind opens an object. The name is the
 * user's, and may hold anything. Rows stay in the order in which they were first set. Every rank
 * keeps the same table; nothing here is collective, and every call takes constant time. */
#pragma once

#include "base/lookup.h"

typedef struct {
  const char *kind, *name, *item;
} FvpKey;

#define FVP_KEY(kind, name, item) ((FvpKey){kind, name, item})

typedef enum {
  FVP_RESULT_NUMBER,
  FVP_RESULT_COUNT, /* a whole number */
  FVP_RESULT_FLAG,  /* 0 or 1 */
  FVP_RESULT_WORD,
  FVP_RESULT_LIST,
  FVP_RESULT_COLUMN /* a list that JSON spreads over records: entry i goes to KIND[i].NAME.ITEM */
} FvpResultType;

typedef struct {
  char *path;
  const char *kind, *name, *item; /* the table's own copies; any may be NULL */
  FvpResultType type;
  PetscReal value; /* of a number, count or flag; else NaN */
  PetscReal band;  /* the half-width of its error band, reported as bands.PATH; NaN for none */
  char *word;
  PetscInt n_values;
  PetscReal *values; /* [n_values] of a list or column */
  size_t capacity;
} FvpResult;

/* All zeros is empty. */
typedef struct {
  PetscInt n_rows;
  FvpResult *rows; /* [n_rows]; they move when a row is added */
  size_t capacity;
  FvpLookup by_path;
} FvpResults;

/* Each adds a row, or replaces the value of the row with that path and drops its band. All copy
 * their arguments. */
PetscErrorCode fvp_results_number(FvpResults *results, FvpKey key, PetscReal value);
PetscErrorCode fvp_results_count(FvpResults *results, FvpKey key, PetscInt64 count);
PetscErrorCode fvp_results_flag(FvpResults *results, FvpKey key, PetscBool flag);
PetscErrorCode fvp_results_word(FvpResults *results, FvpKey key, const char *word);
PetscErrorCode fvp_results_list(FvpResults *results, FvpKey key, PetscInt n_values,
                                const PetscReal *values);

/* Each adds a value to the end of a list or a column, which it starts if need be. */
PetscErrorCode fvp_results_append(FvpResults *results, FvpKey key, PetscReal value);
PetscErrorCode fvp_results_record(FvpResults *results, FvpKey key, PetscReal value);

/* Gives a band to a row, which must exist. */
PetscErrorCode fvp_results_band(FvpResults *results, FvpKey key, PetscReal band);

/* Sets every row of `more` in `results`, with its band. */
PetscErrorCode fvp_results_merge(FvpResults *results, const FvpResults *more);

/* The row, or NULL. */
const FvpResult *fvp_results_find(const FvpResults *results, const char *path);
const FvpResult *fvp_results_at(const FvpResults *results, FvpKey key);

/* The row's value, or NaN if there is no such row. */
PetscReal fvp_results_value(const FvpResults *results, FvpKey key);

void fvp_results_clear(FvpResults *results);

static inline FvpKey fvp_result_key(const FvpResult *row) {
  return FVP_KEY(row->kind, row->name, row->item);
}

/* Whether the row is of that kind, which may be NULL. */
static inline PetscBool fvp_result_is(const FvpResult *row, const char *kind) {
  return row->kind && kind ? !strcmp(row->kind, kind) : row->kind == kind;
}
