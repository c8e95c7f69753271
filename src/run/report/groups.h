/* The named rows of a table of results, for people: a block for each kind, a line for each name and
 * a column for each item. */
#pragma once

#include "results/table.h"
#include "run/report/digits.h"
#include "run/report/text.h"

/* How far the results that have no band of their own can be trusted, going by those that have. Both
 * are 0 without bands. */
typedef struct {
  PetscReal value, flow;
} FvpDoubt;

FvpDoubt fvp_doubt_of(const FvpResults *results);

/* A number with its band, or else with the digits that the doubt leaves it. */
FvpDigits fvp_result_digits(const FvpResult *row, FvpDoubt doubt);

PetscErrorCode fvp_summary_groups(FvpTable *table, const FvpResults *results);
