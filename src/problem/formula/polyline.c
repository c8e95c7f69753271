#include "problem/formula/polyline.h"

/* Over more rows than this, the whole table's range stands for theirs. */
enum { MOST_ROWS_SEARCHED = 32 };

static const PetscReal *ascending_row(const FvpPolyline *table, PetscInt i) {
  return table->rows[table->descending ? table->n_rows - 1 - i : i];
}

static void include(FvpRange *range, PetscReal value) {
  *range = (FvpRange){fmin(range->lower, value), fmax(range->upper, value)};
}

PetscInt fvp_polyline_arrange(FvpPolyline *table) {
  PetscReal(*rows)[2] = table->rows;
  PetscInt other = 0;

  while (other < table->n_rows - 1 && rows[other][0] == rows[0][0]) other++;
  table->descending = rows[other][0] < rows[0][0];
  table->arguments = table->values = (FvpRange){INFINITY, -INFINITY};
  for (PetscInt i = 0; i < table->n_rows; i++) {
    if (i > 0 && (table->descending ? rows[i][0] > rows[i - 1][0] : rows[i][0] < rows[i - 1][0]))
      return i;
    if (i > 1 && rows[i][0] == rows[i - 2][0]) return i;
    include(&table->arguments, rows[i][0]);
    include(&table->values, rows[i][1]);
  }
  return -1;
}

PetscInt fvp_polyline_piece(const FvpPolyline *table, PetscReal argument) {
  PetscInt first = 0;

  for (PetscInt end = table->n_rows; first < end;) {
    const PetscInt middle = first + (end - first) / 2;
    if (ascending_row(table, middle)[0] < argument)
      first = middle + 1;
    else
      end = middle;
  }
  return first;
}

PetscReal fvp_polyline_end(const FvpPolyline *table, PetscInt piece) {
  return piece < table->n_rows ? ascending_row(table, piece)[0] : INFINITY;
}

PetscReal fvp_polyline_value(const FvpPolyline *table, PetscReal argument) {
  const PetscInt piece = fvp_polyline_piece(table, argument);

  if (isnan(argument)) return argument;
  if (piece == 0) return ascending_row(table, 0)[1];
  const PetscReal *below = ascending_row(table, piece - 1);
  if (piece == table->n_rows) return below[1];
  const PetscReal *above = ascending_row(table, piece);
  if (argument == above[0]) return above[1];
  return below[1] + (above[1] - below[1]) * ((argument - below[0]) / (above[0] - below[0]));
}

PetscReal fvp_polyline_slope(const FvpPolyline *table, PetscReal argument) {
  const PetscInt piece = fvp_polyline_piece(table, argument);

  if (piece == 0 || piece == table->n_rows) return 0;
  const PetscReal *below = ascending_row(table, piece - 1), *above = ascending_row(table, piece);
  return (above[1] - below[1]) / (above[0] - below[0]);
}

FvpRange fvp_polyline_range(const FvpPolyline *table, FvpRange arguments) {
  const PetscInt first = fvp_polyline_piece(table, arguments.lower);
  const PetscInt end = fvp_polyline_piece(table, arguments.upper);
  FvpRange range = {INFINITY, -INFINITY};

  if (end - first > MOST_ROWS_SEARCHED) return table->values;
  include(&range, fvp_polyline_value(table, arguments.lower));
  include(&range, fvp_polyline_value(table, arguments.upper));
  for (PetscInt i = first; i < end; i++) include(&range, ascending_row(table, i)[1]);
  return range;
}
