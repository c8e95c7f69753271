#include "io/hdf5/read_mesh.h"

#include "io/hdf5/groups.h"
#include "io/hdf5/share.h"
#include "io/read/med/med.h"
#include "mesh/lists.h"

typedef struct {
  FvpHdf5Table points, nodes, offsets;
} Tables;

static void clear_tables(Tables *tables) {
  fvp_hdf5_table_clear(&tables->points);
  fvp_hdf5_table_clear(&tables->nodes);
  fvp_hdf5_table_clear(&tables->offsets);
}

static PetscErrorCode refuse_other_formats(const FvpHdf5Reader *reader) {
  static const struct {
    const char *object, *format, *advice;
  } formats[] = {
      {"/CGNSLibraryVersion", "CGNS", "convert it with: gmsh FILE.cgns -save -o mesh.msh"},
      {"/meshes", "Fluent HDF5", "write it from Fluent as a legacy .msh or .cas file, in text"},
      {"/coordx", "Exodus",
       "load it in Python with fvpoisson.Mesh.from_meshio, or convert it with: meshio convert -o "
       "gmsh22 FILE.exo mesh.msh"}};

  for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
    FVP_REQUIRE(!fvp_hdf5_exists(reader->id, formats[i].object),
                "%s is in the %s format, which fvpoisson does not read; %s", reader->path,
                formats[i].format, formats[i].advice);
  return 0;
}

static PetscErrorCode open_tables(FvpHdf5Reader *reader, Tables *tables) {
  const FvpHdf5Table *points = &tables->points, *nodes = &tables->nodes;
  PetscReal version = FVP_FORMAT_VERSION;

  PetscCall(fvp_hdf5_get_number(reader, "/", "format_version", &version));
  FVP_REQUIRE(version >= 1 && version <= FVP_FORMAT_VERSION,
              "%s has format version %.6g, and this fvpoisson reads versions up to %d",
              reader->path, version, FVP_FORMAT_VERSION);
  PetscCall(fvp_hdf5_table_open(reader, "/mesh", "points", H5T_FLOAT, &tables->points));
  PetscCall(fvp_hdf5_table_open(reader, "/mesh", "cells", H5T_INTEGER, &tables->nodes));
  PetscCall(fvp_hdf5_table_open(reader, "/mesh", "cell_offsets", H5T_INTEGER, &tables->offsets));
  if (!points->id) PetscCall(refuse_other_formats(reader));
  FVP_REQUIRE(points->id && nodes->id, "%s is an HDF5 file without a mesh: it has no %s",
              reader->path, points->id ? nodes->path : points->path);
  FVP_REQUIRE(nodes->n_rows > 0, "%s: the mesh has no cells", reader->path);
  FVP_REQUIRE(points->width == 2 || points->width == 3,
              "%s: %s needs a row of 2 or 3 coordinates for each vertex, not of %lld", reader->path,
              points->path, (long long)points->width);
  FVP_REQUIRE(nodes->n_axes == 2 || tables->offsets.n_rows > 1,
              "%s: %s is a flat list, so it needs %s", reader->path, nodes->path,
              tables->offsets.path);
  return fvp_hdf5_table_expect(&tables->offsets, tables->offsets.n_rows, 1);
}

static PetscErrorCode read_sizes(const Tables *tables, FvpShare *share) {
  const PetscInt64 n_cells =
      tables->nodes.n_axes == 2 ? tables->nodes.n_rows : tables->offsets.n_rows - 1;
  const char *path = share->reader->path;
  PetscReal dim = tables->points.width == 2 ? 2 : 0;

  FVP_REQUIRE(n_cells < PETSC_MAX_INT && tables->points.n_rows < PETSC_MAX_INT,
              "%s: %lld cells and %lld vertices are more than this PETSc's %d-bit indices hold",
              path, (long long)n_cells, (long long)tables->points.n_rows,
              (int)(8 * sizeof(PetscInt)));
  share->n_total = (PetscInt)n_cells;
  PetscCall(fvp_hdf5_get_number(share->reader, "/mesh", "dim", &dim));
  FVP_REQUIRE(dim == 2 || (dim == 3 && tables->points.width == 3),
              "%s: /mesh needs the attribute dim: 2 for polygons, or 3 for solids, whose points "
              "have 3 coordinates",
              path);
  share->cells->dim = (PetscInt)dim;
  return 0;
}

/* Ranks take equal numbers of parts, and where that is no whole number they cut a part. */
static PetscErrorCode choose_share(MPI_Comm comm, FvpShare *share) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table parts = {0};
  FVP_SCOPED PetscInt *start = NULL;
  PetscInt *bounds[] = {&share->first, &share->end};
  PetscMPIInt rank, n_ranks;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  PetscCall(fvp_hdf5_table_open(share->reader, "/mesh", "part_offsets", H5T_INTEGER, &parts));
  PetscCall(fvp_hdf5_table_expect(&parts, PetscMax(parts.n_rows, 2), 1));
  const PetscInt64 n_parts = PetscMax(parts.n_rows - 1, 1);
  FVP_CALLOC(n_parts + 2, &start);
  start[1] = share->n_total;
  PetscCall(fvp_hdf5_table_read(&parts, FVP_HDF5_INT, 0, parts.n_rows, start));
  for (PetscInt64 p = 0; p < n_parts; p++)
    FVP_REQUIRE(start[0] == 0 && start[p] <= start[p + 1] && start[n_parts] == share->n_total,
                "%s: %s must rise from 0 to %" PetscInt_FMT ", the number of cells",
                share->reader->path, parts.path, share->n_total);
  for (int i = 0; i < 2; i++) {
    const PetscInt64 p = n_parts * (rank + i) / n_ranks, cut = n_parts * (rank + i) % n_ranks;
    *bounds[i] = start[p] + (PetscInt)(cut * (start[p + 1] - start[p]) / n_ranks);
  }
  return 0;
}

static PetscErrorCode read_cell_lists(const FvpShare *share) {
  FvpCells *cells = share->cells;
  const PetscInt n = cells->n_cells;

  PetscCall(fvp_hdf5_read_integers(share->reader, "/mesh/regions", "cell_label", share->n_total,
                                   share->first, n, &cells->labels));
  if (!cells->labels) {
    FVP_ALLOC(n, &cells->labels);
    for (PetscInt c = 0; c < n; c++) cells->labels[c] = FVP_NO_LABEL;
  }
  if (!cells->spread) return 0;
  FVP_ALLOC(n, &cells->cell_ids);
  for (PetscInt c = 0; c < n; c++) cells->cell_ids[c] = share->first + c;
  return fvp_hdf5_read_integers(share->reader, "/mesh", "original_cell", share->n_total,
                                share->first, n, &cells->original_ids);
}

/* Shares the cells out among the ranks of `comm`, without communicating. */
static PetscErrorCode read_share(MPI_Comm comm, FvpHdf5Reader *reader, FvpCells *cells) {
  FVP_OWNED(clear_tables) Tables tables = {0};
  FvpShare share = {.reader = reader, .cells = cells};

  PetscCall(open_tables(reader, &tables));
  PetscCall(read_sizes(&tables, &share));
  PetscCall(choose_share(comm, &share));
  PetscCall(fvp_hdf5_read_groups(reader, "/mesh/boundaries", &cells->boundaries));
  PetscCall(fvp_hdf5_read_groups(reader, "/mesh/regions", &cells->regions));
  PetscCall(fvp_hdf5_read_groups(reader, "/mesh/inner", &cells->inner_groups));
  PetscCall(fvp_share_read_nodes(&share, &tables.nodes, &tables.offsets));
  PetscCall(fvp_share_read_vertices(&share, &tables.points));
  PetscCall(read_cell_lists(&share));
  PetscCall(fvp_share_read_tags(&share, "/mesh/boundaries", &cells->boundaries, &cells->n_tags,
                                &cells->tags));
  PetscCall(fvp_share_read_tags(&share, "/mesh/inner", &cells->inner_groups, &cells->n_inner_tags,
                                &cells->inner_tags));
  PetscCall(fvp_cells_validate(cells));
  return fvp_share_read_curves(&share);
}

/* On rank 0: reads the file, unless it is partitioned and there are ranks to share it with. */
static PetscErrorCode read_alone(PetscMPIInt n_ranks, const char *path, FvpCells **result) {
  FVP_OWNED(fvp_hdf5_reader_clear) FvpHdf5Reader reader = {0};
  FvpCells *cells = *result;

  PetscCall(fvp_hdf5_open(path, &reader));
  if (fvp_med_recognise(&reader)) {
    fvp_cells_destroy(result);
    return fvp_med_read(&reader, result);
  }
  cells->spread = fvp_hdf5_exists(reader.id, "/mesh/part_offsets") ||
                  fvp_hdf5_exists(reader.id, "/mesh/original_cell");
  return cells->spread && n_ranks > 1 ? 0 : read_share(PETSC_COMM_SELF, &reader, cells);
}

/* The library indexes its caller's arrays by these. No rank sees them all, but a sum of hashes does
 * not depend on the order, so it shows whether they are the cells' ids in another. */
static PetscErrorCode check_original_ids(MPI_Comm comm, const FvpCells *cells) {
  PetscInt n_total;
  uint64_t sums[2] = {0, 0}; /* the ids out of range, and the difference of the hashes */

  PetscCallMPI(MPI_Allreduce(&cells->n_cells, &n_total, 1, MPIU_INT, MPI_SUM, comm));
  for (PetscInt c = 0; cells->original_ids && c < cells->n_cells; c++) {
    const PetscInt id = cells->original_ids[c];
    sums[0] += id < 0 || id >= n_total;
    sums[1] += fvp_lists_scramble((uint64_t)id) - fvp_lists_scramble((uint64_t)cells->cell_ids[c]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_UINT64_T, MPI_SUM, comm));
  FVP_REQUIRE(!sums[0] && !sums[1],
              "%s: /mesh/original_cell must hold each number from 0 to %" PetscInt_FMT " once",
              cells->source, n_total - 1);
  return 0;
}

PetscErrorCode fvp_hdf5_read_cells(MPI_Comm comm, const char *path, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_OWNED(fvp_hdf5_reader_clear) FvpHdf5Reader reader = {0};
  PetscMPIInt rank, n_ranks;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_TOGETHER(comm, fvp_cells_create(path, 2, &cells));
  FVP_TOGETHER(comm, rank == 0 ? read_alone(n_ranks, path, &cells) : 0);
  PetscCallMPI(MPI_Bcast(&cells->spread, 1, MPIU_BOOL, 0, comm));
  PetscCallMPI(MPI_Bcast(&cells->dim, 1, MPIU_INT, 0, comm));
  if (cells->spread && n_ranks > 1) {
    FVP_TOGETHER(comm, fvp_hdf5_open(path, &reader));
    FVP_TOGETHER(comm, read_share(comm, &reader, cells));
  }
  PetscCall(check_original_ids(comm, cells));
  *result = FVP_TAKE(&cells);
  return 0;
}

static PetscErrorCode compare_scales(const char *path, PetscReal *scale, FvpNotes *notes) {
  FVP_OWNED(fvp_hdf5_reader_clear) FvpHdf5Reader reader = {0};
  PetscReal applied = 1;

  PetscCall(fvp_hdf5_open(path, &reader));
  PetscCall(fvp_hdf5_get_number(&reader, "/mesh", "scale", &applied));
  if (applied == 1) return 0;
  if (applied != *scale)
    return fvp_notes_add(
        notes, FVP_WARNING,
        "%s was saved with its coordinates scaled by %.6g, and they are now scaled "
        "by %.6g on top of that",
        path, applied, *scale);
  *scale = 1;
  return fvp_notes_add(notes, FVP_NOTICE, "%s is already scaled by %.6g, and is not scaled again",
                       path, applied);
}

PetscErrorCode fvp_hdf5_adjust_scale(MPI_Comm comm, const char *path, PetscReal *scale,
                                     FvpNotes *notes) {
  PetscMPIInt rank;

  if (*scale == 1) return 0;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank == 0 ? compare_scales(path, scale, notes) : 0);
  PetscCallMPI(MPI_Bcast(scale, 1, MPIU_REAL, 0, comm));
  return 0;
}
