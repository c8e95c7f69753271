#include "io/hdf5/share.h"
#include "mesh/curved/curves.h"

/* Checks the rows, and finds how many bulges they have. */
static PetscErrorCode count_bulges(const FvpShare *share, const FvpHdf5Table *table, PetscInt64 n,
                                   const FvpCurveRow *rows, PetscInt64 *count) {
  const FvpCells *cells = share->cells;

  for (PetscInt64 r = 0; r < n; r++) {
    const FvpCurveRow *row = rows + r;
    FVP_REQUIRE(row->cell >= (r ? row[-1].cell + 1 : share->first) && row->cell < share->end,
                "%s: %s must list cells of the mesh in rising order, each once", cells->source,
                table->path);
    const PetscInt c = (PetscInt)row->cell - share->first;
    FVP_REQUIRE(row->order >= 2 && row->order <= FVP_MOST_ORDER &&
                    (row->by_sides == 1 ||
                     (!row->by_sides && fvp_curves_element(cells, c) != FVP_ELEMENT_NONE)),
                "%s: %s gives cell %lld an order outside 2 to %d, or a layout that does not fit it",
                cells->source, table->path, (long long)row->cell, FVP_MOST_ORDER);
    FVP_REQUIRE(rows->start >= 0 && row->start >= 0 && row->start - rows->start == *count,
                "%s: %s must start cell %lld's bulges where the last cell's end", cells->source,
                table->path, (long long)row->cell);
    *count += fvp_curves_count(cells, c, (int)row->order, row->by_sides == 1);
  }
  return 0;
}

PetscErrorCode fvp_share_read_curves(const FvpShare *share) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0}, bulges = {0};
  FVP_SCOPED FvpCurveRow *rows = NULL;
  FVP_SCOPED FvpVector *vectors = NULL;
  FvpCells *cells = share->cells;
  PetscInt64 first, n, count = 0;

  PetscCall(fvp_hdf5_table_open(share->reader, "/mesh/curved", "cells", H5T_INTEGER, &table));
  PetscCall(fvp_hdf5_table_expect(&table, table.n_rows, FVP_CURVE_COLUMNS));
  PetscCall(fvp_share_find_rows(share, &table, &first, &n));
  if (!n) return 0;
  FVP_ALLOC(n, &rows);
  PetscCall(fvp_hdf5_table_read(&table, H5T_NATIVE_INT64, first, n, rows));
  PetscCall(count_bulges(share, &table, n, rows, &count));
  PetscCall(fvp_hdf5_table_open(share->reader, "/mesh/curved", "bulges", H5T_FLOAT, &bulges));
  FVP_REQUIRE(bulges.width == 3 && rows->start <= bulges.n_rows - count,
              "%s: %s needs a row of 3 numbers for each node of the curved cells", cells->source,
              bulges.path);
  FVP_ALLOC(count, &vectors);
  PetscCall(fvp_hdf5_table_read(&bulges, H5T_NATIVE_DOUBLE, rows->start, count, vectors));
  for (const FvpCurveRow *row = rows; row < rows + n; row++) {
    const PetscInt c = (PetscInt)row->cell - share->first;
    FvpCurve curve = {(int)row->order, row->by_sides == 1, 0, vectors + (row->start - rows->start)};
    curve.n_nodes = fvp_curves_count(cells, c, curve.order, curve.by_sides);
    PetscCall(fvp_curves_set(cells, c, curve));
  }
  return 0;
}
