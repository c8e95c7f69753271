/* Reading an earlier result onto the present mesh. Each rank reads a block of the file's rows. A
 * row and a cell are the same if they had one position in the mesh before any partitioning, so
 * values pass from rows to a list in that order, and from there to cells. */
#include <string.h>

#include "base/exchange.h"
#include "base/text.h"
#include "io/frames.h"
#include "io/hdf5/reader.h"
#include "io/output/series.h"

/* Of a cell's thickness: how far its centroid in the file may be from that in the mesh. */
#define CENTROID_TOLERANCE 1e-3

typedef struct {
  const FvpMesh *mesh;
  FvpHdf5Reader reader;
  char group[FVP_FRAME_GROUP_SIZE]; /* that has phi */
  char slot[2];                     /* the state's dataset, or empty */
  PetscInt first, n_rows;           /* this rank's block, of rows and of the list alike */
  PetscInt *origins;                /* [n_rows] */
  PetscSF rows, cells;              /* each has the list for its roots */
} Transfer;

static void clear_transfer(Transfer *transfer) {
  fvp_hdf5_reader_clear(&transfer->reader);
  free(transfer->origins);
  PetscSFDestroy(&transfer->rows);
  PetscSFDestroy(&transfer->cells);
}

static PetscErrorCode choose_frame(Transfer *transfer, FvpStateForm form, PetscReal *time) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table times = {0};
  FVP_SCOPED PetscInt *count = NULL;
  FVP_SCOPED char *scheme = NULL;
  FvpHdf5Reader *reader = &transfer->reader;

  *time = 0;
  snprintf(transfer->group, sizeof transfer->group, "/solution");
  PetscCall(fvp_hdf5_table_open(reader, "/frames", "time", H5T_FLOAT, &times));
  if (!times.id) return 0;
  PetscCall(fvp_hdf5_table_expect(&times, times.n_rows, 1));
  PetscCall(fvp_hdf5_read_integers(reader, "/frames", "count", 1, 0, 1, &count));
  const PetscInt last = (count ? *count : (PetscInt)times.n_rows) - 1;
  FVP_REQUIRE(last >= 0 && last < times.n_rows, "%s is of a run that ended before its first frame",
              reader->path);
  snprintf(transfer->group, sizeof transfer->group, FVP_FRAME_GROUP, last);
  PetscCall(fvp_hdf5_get_text(reader, FVP_STATE_GROUP, "scheme", &scheme));
  if (scheme && form.name && !strcmp(scheme, form.name)) transfer->slot[0] = (char)('0' + last % 2);
  return fvp_hdf5_table_read(&times, H5T_NATIVE_DOUBLE, last, 1, time);
}

static PetscErrorCode read_origins(Transfer *transfer) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table phi = {0};
  FvpHdf5Reader *reader = &transfer->reader;
  const PetscInt n = transfer->mesh->n_global_cells;

  PetscCall(fvp_hdf5_table_open(reader, transfer->group, "phi", H5T_FLOAT, &phi));
  FVP_REQUIRE(phi.id, "%s is not the result of a solve: it has no %s", reader->path, phi.path);
  FVP_REQUIRE(phi.n_rows == n,
              "%s is a result on %lld cells, but %s has %" PetscInt_FMT
              "; to go on from it, give it as the mesh too",
              reader->path, (long long)phi.n_rows, transfer->mesh->cells->source, n);
  PetscCall(fvp_hdf5_read_integers(reader, "/mesh", "original_cell", n, transfer->first,
                                   transfer->n_rows, &transfer->origins));
  if (!transfer->origins) {
    FVP_ALLOC(transfer->n_rows, &transfer->origins);
    for (PetscInt r = 0; r < transfer->n_rows; r++) transfer->origins[r] = transfer->first + r;
  }
  for (PetscInt r = 0; r < transfer->n_rows; r++)
    FVP_REQUIRE(transfer->origins[r] >= 0 && transfer->origins[r] < n,
                "%s: /mesh/original_cell is out of range", reader->path);
  return 0;
}

static PetscErrorCode open_result(const char *path, FvpStateForm form, Transfer *transfer,
                                  PetscReal *time) {
  FVP_REQUIRE(!fvp_text_has_extension(path, ".vtu"),
              "%s: a run can start only from an HDF5 result, which -o X.h5 writes", path);
  PetscCall(fvp_hdf5_open(path, &transfer->reader));
  PetscCall(choose_frame(transfer, form, time));
  return read_origins(transfer);
}

static PetscErrorCode connect(const Transfer *transfer, PetscInt n, const PetscInt *origins,
                              PetscSF *sf) {
  const PetscInt n_total = transfer->mesh->n_global_cells;
  FVP_SCOPED PetscSFNode *roots = NULL;
  MPI_Comm comm = transfer->mesh->comm;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_TOGETHER(comm, fvp_memory_allocate(n, sizeof *roots, &roots));
  for (PetscInt i = 0; i < n; i++) {
    const PetscMPIInt rank = fvp_block_rank(n_total, n_ranks, origins[i]);
    roots[i] = (PetscSFNode){rank, origins[i] - fvp_block_start(n_total, n_ranks, rank)};
  }
  PetscCall(PetscSFCreate(comm, sf));
  return PetscSFSetGraph(*sf, transfer->n_rows, n, NULL, PETSC_COPY_VALUES, roots,
                         PETSC_COPY_VALUES);
}

static PetscErrorCode read_block(Transfer *transfer, const char *group, const char *name,
                                 PetscInt width, PetscReal **rows, PetscReal **list) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0};
  const size_t n_values = (size_t)transfer->n_rows * width;
  const char *path = transfer->reader.path;

  PetscCall(fvp_hdf5_table_open(&transfer->reader, group, name, H5T_FLOAT, &table));
  FVP_REQUIRE(table.id, "%s is not a whole result: it has no %s", path, table.path);
  PetscCall(fvp_hdf5_table_expect(&table, transfer->mesh->n_global_cells, width));
  FVP_ALLOC(n_values, rows);
  FVP_CALLOC(n_values, list);
  PetscCall(
      fvp_hdf5_table_read(&table, H5T_NATIVE_DOUBLE, transfer->first, transfer->n_rows, *rows));
  for (size_t i = 0; i < n_values; i++)
    FVP_REQUIRE(isfinite((*rows)[i]), "%s: row %zu of %s is not finite", path,
                transfer->first + i / width, table.path);
  return 0;
}

static PetscErrorCode read_field(Transfer *transfer, const char *group, const char *name,
                                 PetscInt width, void *values) {
  FVP_SCOPED PetscReal *rows = NULL, *list = NULL;
  MPI_Datatype row;

  FVP_TOGETHER(transfer->mesh->comm, read_block(transfer, group, name, width, &rows, &list));
  PetscCallMPI(MPI_Type_contiguous((int)width, MPIU_REAL, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCall(PetscSFReduceBegin(transfer->rows, row, rows, list, MPI_REPLACE));
  PetscCall(PetscSFReduceEnd(transfer->rows, row, rows, list, MPI_REPLACE));
  PetscCall(PetscSFBcastBegin(transfer->cells, row, list, values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(transfer->cells, row, list, values, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&row));
  return 0;
}

static PetscErrorCode check_centroids(const FvpMesh *mesh, const char *path,
                                      const FvpVector *found) {
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const FvpVector own = fvp_mesh_to_space(mesh, mesh->centroids[c]);
    FVP_REQUIRE(fvp_norm(fvp_subtract(found[c], own)) <= CENTROID_TOLERANCE * mesh->thicknesses[c],
                "%s is a result on other cells: the one that %s has at " FVP_POINT_FORMAT
                " lies at " FVP_POINT_FORMAT " there. To go on from it, give it as the mesh too",
                path, mesh->cells->source, FVP_POINT(own), FVP_POINT(found[c]));
  }
  return 0;
}

PetscErrorCode fvp_frames_read_last(const char *path, const FvpMesh *mesh, FvpStateForm form,
                                    FvpFrame *frame, PetscBool *has_state) {
  FVP_OWNED(clear_transfer) Transfer transfer = {.mesh = mesh};
  const FvpCells *cells = mesh->cells;
  PetscMPIInt rank, n_ranks;

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  transfer.first = fvp_block_start(mesh->n_global_cells, n_ranks, rank);
  transfer.n_rows = fvp_block_start(mesh->n_global_cells, n_ranks, rank + 1) - transfer.first;
  FVP_TOGETHER(mesh->comm, open_result(path, form, &transfer, &frame->time));
  PetscCall(connect(&transfer, transfer.n_rows, transfer.origins, &transfer.rows));
  PetscCall(connect(&transfer, mesh->n_owned,
                    cells->original_ids ? cells->original_ids : cells->cell_ids, &transfer.cells));
  /* The gradient's array holds the centroids until they are checked. */
  PetscCall(read_field(&transfer, "/mesh", "cell_centroid", 3, frame->gradient));
  FVP_TOGETHER(mesh->comm, check_centroids(mesh, path, frame->gradient));
  PetscCall(read_field(&transfer, transfer.group, "phi", 1, frame->phi));
  PetscCall(read_field(&transfer, transfer.group, "gradient", 3, frame->gradient));
  *has_state = transfer.slot[0] && form.width > 0;
  return *has_state
             ? read_field(&transfer, FVP_STATE_GROUP, transfer.slot, form.width, frame->state)
             : 0;
}
