#include "io/hdf5/share.h"

_Static_assert(sizeof(FvpTag) == 3 * sizeof(PetscInt), "a tag is a row of the file's table");

static int compare_tags(const void *first, const void *second) {
  const FvpTag *a = first, *b = second;
  if (a->cell != b->cell) return a->cell < b->cell ? -1 : 1;
  return (a->side > b->side) - (a->side < b->side);
}

void fvp_share_sort_tags(PetscInt n_tags, FvpTag *tags) {
  if (n_tags) qsort(tags, n_tags, sizeof *tags, compare_tags);
}

/* The first row of `cell` or a later one, by bisection. */
static PetscErrorCode find_row(const FvpShare *share, const FvpHdf5Table *faces, PetscInt cell,
                               PetscInt64 *row) {
  PetscInt64 end = cell == 0 ? 0 : faces->n_rows;

  for (*row = cell == share->n_total ? end : 0; *row < end;) {
    const PetscInt64 middle = *row + (end - *row) / 2;
    PetscInt values[FVP_CURVE_COLUMNS];
    PetscCall(fvp_hdf5_table_read(faces, FVP_HDF5_INT, middle, 1, values));
    if (values[0] < cell)
      *row = middle + 1;
    else
      end = middle;
  }
  return 0;
}

PetscErrorCode fvp_share_find_rows(const FvpShare *share, const FvpHdf5Table *table,
                                   PetscInt64 *first, PetscInt64 *n_rows) {
  PetscInt64 end;

  PetscCall(find_row(share, table, share->first, first));
  PetscCall(find_row(share, table, share->end, &end));
  *n_rows = end - *first;
  FVP_REQUIRE(*n_rows < PETSC_MAX_INT, "%s: %s has more rows than the cells have sides",
              share->cells->source, table->path);
  return 0;
}

static PetscErrorCode check_tag(const FvpShare *share, const FvpHdf5Table *faces,
                                const FvpGroups *groups, const FvpTag *tags, PetscInt t) {
  const FvpCells *cells = share->cells;
  const FvpTag *tag = tags + t;

  FVP_REQUIRE(tag->cell >= 0 && tag->cell < share->n_total,
              "%s: %s names cell %" PetscInt_FMT ", but there are %" PetscInt_FMT, cells->source,
              faces->path, tag->cell, share->n_total);
  FVP_REQUIRE(tag->cell >= share->first && tag->cell < share->end,
              "%s: %s must be sorted by cell in a partitioned file", cells->source, faces->path);
  FVP_REQUIRE(t == 0 || compare_tags(tag - 1, tag),
              "%s: %s has side %" PetscInt_FMT " of cell %" PetscInt_FMT " twice", cells->source,
              faces->path, tag->side, tag->cell);
  FVP_REQUIRE(tag->side >= 0 && tag->side < fvp_cells_walk(cells, tag->cell - share->first).n_sides,
              "%s: %s names side %" PetscInt_FMT " of cell %" PetscInt_FMT
              ", which has no such side",
              cells->source, faces->path, tag->side, tag->cell);
  FVP_REQUIRE(tag->label >= 0 && tag->label < groups->n_labels,
              "%s: %s gives cell %" PetscInt_FMT " the label %" PetscInt_FMT
              ", but there are %" PetscInt_FMT,
              cells->source, faces->path, tag->cell, tag->label, groups->n_labels);
  return 0;
}

PetscErrorCode fvp_share_read_tags(const FvpShare *share, const char *path, const FvpGroups *groups,
                                   PetscInt *n_tags, FvpTag **tags) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table faces = {0};
  PetscInt64 first, n;

  PetscCall(fvp_hdf5_table_open(share->reader, path, "faces", H5T_INTEGER, &faces));
  PetscCall(fvp_hdf5_table_expect(&faces, faces.n_rows, 3));
  PetscCall(fvp_share_find_rows(share, &faces, &first, &n));
  FVP_ALLOC(n, tags);
  *n_tags = (PetscInt)n;
  PetscCall(fvp_hdf5_table_read(&faces, FVP_HDF5_INT, first, n, *tags));
  fvp_share_sort_tags(*n_tags, *tags);
  for (PetscInt t = 0; t < n; t++) PetscCall(check_tag(share, &faces, groups, *tags, t));
  for (PetscInt t = 0; t < n; t++) (*tags)[t].cell -= share->first;
  return 0;
}
