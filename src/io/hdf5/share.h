/* The run of a file's cells that one rank reads. */
#pragma once

#include "io/hdf5/reader.h"
#include "mesh/cells.h"

typedef struct {
  FvpHdf5Reader *reader;
  PetscInt n_total;    /* cells in the file */
  PetscInt first, end; /* of this rank */
  FvpCells *cells;     /* being filled */
} FvpShare;

/* Room for `count` items and for a usual halo's, so that adding ghosts copies nothing. */
static inline size_t fvp_share_with_ghosts(size_t count) {
  return count + count / 8 + 1;
}

/* Reads the shapes and nodes; these still name the file's vertices. `nodes` is /mesh/cells, and
 * `offsets` is /mesh/cell_offsets. */
PetscErrorCode fvp_share_read_nodes(const FvpShare *share, const FvpHdf5Table *nodes,
                                    const FvpHdf5Table *offsets);

/* Reads from `points` the vertices that spread cells use, or else all of them. */
PetscErrorCode fvp_share_read_vertices(const FvpShare *share, const FvpHdf5Table *points);

/* The rows of this share's cells in a table of up to four columns that is sorted by its first, the
 * cell. Every row falls to one share, even if the table is not sorted. */
PetscErrorCode fvp_share_find_rows(const FvpShare *share, const FvpHdf5Table *table,
                                   PetscInt64 *first, PetscInt64 *n_rows);

/* Reads the named sides that `path`/faces lists, whose labels are in `groups`. */
PetscErrorCode fvp_share_read_tags(const FvpShare *share, const char *path, const FvpGroups *groups,
                                   PetscInt *n_tags, FvpTag **tags);

/* A row of /mesh/curved/cells. */
typedef struct {
  PetscInt64 cell, order, by_sides;
  PetscInt64 start; /* in /mesh/curved/bulges */
} FvpCurveRow;

enum { FVP_CURVE_COLUMNS = 4 };

/* Curves the cells, which must be valid. */
PetscErrorCode fvp_share_read_curves(const FvpShare *share);

/* Into the order of the file: by cell, then by side. */
void fvp_share_sort_tags(PetscInt n_tags, FvpTag *tags);
