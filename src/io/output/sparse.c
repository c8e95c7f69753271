#include "io/output/sparse.h"

#include <string.h>

#include "io/hdf5/share.h"
#include "mesh/curved/curves.h"

/* Records on their way to the ranks that write their cells' rows. */
typedef struct {
  PetscInt n_records;
  void *records;
  PetscMPIInt *ranks;
  FvpInbox arrivals;
} Post;

static void clear_post(Post *post) {
  free(post->records);
  free(post->ranks);
  fvp_inbox_clear(&post->arrivals);
}

static PetscErrorCode start_post(PetscInt most, size_t size, Post *post) {
  FVP_ALLOC(most, &post->ranks);
  return fvp_memory_allocate(most, size, &post->records);
}

static void put(Post *post, const FvpLayout *layout, PetscInt c, size_t size, const void *record) {
  memcpy((char *)post->records + post->n_records * size, record, size);
  post->ranks[post->n_records++] =
      fvp_block_rank(layout->cells.n_total, layout->n_ranks, layout->cell_ids[c]);
}

static PetscErrorCode send(MPI_Comm comm, size_t size, Post *post) {
  return fvp_exchange(comm, post->n_records, size, post->records, post->ranks, &post->arrivals);
}

/* Each rank's rows follow the last rank's. */
static PetscErrorCode write_rows(FvpHdf5Writer *writer, const char *path, hid_t type,
                                 PetscInt width, PetscInt n_rows, const void *rows) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};
  PetscInt64 first, total;

  PetscCall(fvp_order_place(writer->comm, n_rows, &first, &total));
  PetscCall(fvp_hdf5_array_create(writer, path, type, total, width, &array));
  return fvp_error_agree(writer->comm, fvp_hdf5_array_write(&array, first, n_rows, rows));
}

static PetscErrorCode write_tags(FvpHdf5Writer *writer, const char *path, Post *post) {
  PetscCall(send(writer->comm, sizeof(FvpTag), post));
  fvp_share_sort_tags(post->arrivals.n_records, post->arrivals.records);
  return write_rows(writer, path, FVP_HDF5_INT, 3, post->arrivals.n_records,
                    post->arrivals.records);
}

static PetscErrorCode write_boundary(FvpHdf5Writer *writer, const FvpLayout *layout) {
  FVP_OWNED(clear_post) Post post = {0};
  const FvpMesh *mesh = layout->mesh;

  FVP_TOGETHER(mesh->comm, start_post(mesh->n_owned_boundary, sizeof(FvpTag), &post));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *face = &mesh->boundary[b];
    const FvpTag tag = {layout->cell_ids[face->cell], face->side, face->label};
    put(&post, layout, face->cell, sizeof tag, &tag);
  }
  return write_tags(writer, "/mesh/boundaries/faces", &post);
}

static PetscErrorCode write_inner_faces(FvpHdf5Writer *writer, const FvpLayout *layout) {
  FVP_OWNED(clear_post) Post post = {0};
  const FvpMesh *mesh = layout->mesh;
  const FvpCells *cells = mesh->cells;

  if (!cells->inner_groups.n_groups) return 0;
  FVP_TOGETHER(mesh->comm, start_post(cells->n_inner_tags, sizeof(FvpTag), &post));
  for (PetscInt t = 0; t < cells->n_inner_tags; t++) {
    const FvpTag own = cells->inner_tags[t];
    if (own.cell >= mesh->n_owned) continue;
    const FvpTag tag = {layout->cell_ids[own.cell], own.side, own.label};
    put(&post, layout, own.cell, sizeof tag, &tag);
  }
  return write_tags(writer, "/mesh/inner/faces", &post);
}

typedef struct {
  FvpCurveRow row; /* its start is among the bulges that arrived */
  PetscInt64 n_nodes;
} Curve;

static PetscErrorCode list_curves(const FvpLayout *layout, Post *curves, Post *bulges) {
  const FvpCells *cells = layout->mesh->cells;
  const PetscInt n = PetscMin(layout->mesh->n_owned, cells->curves.n_cells);

  PetscCall(start_post(n, sizeof(Curve), curves));
  PetscCall(start_post(cells->curves.n_bulges, sizeof(FvpVector), bulges));
  for (PetscInt c = 0; c < n; c++) {
    if (!fvp_curves_is_curved(cells, c)) continue;
    const FvpCurve curve = fvp_curves_get(cells, c);
    const Curve record = {{layout->cell_ids[c], curve.order, curve.by_sides, 0}, curve.n_nodes};
    put(curves, layout, c, sizeof record, &record);
    for (PetscInt i = 0; i < curve.n_nodes; i++)
      put(bulges, layout, c, sizeof(FvpVector), curve.bulges + i);
  }
  return 0;
}

static int compare_curves(const void *first, const void *second) {
  const Curve *a = first, *b = second;
  return (a->row.cell > b->row.cell) - (a->row.cell < b->row.cell);
}

/* `first` is the row in the file of this rank's first bulge. */
static PetscErrorCode sort_curves(const FvpInbox *arrivals, const FvpInbox *bulges,
                                  PetscInt64 first, FvpCurveRow **rows, FvpVector **sorted) {
  Curve *curves = arrivals->records;
  const PetscInt n = arrivals->n_records;

  FVP_ALLOC(n, rows);
  FVP_ALLOC(bulges->n_records, sorted);
  for (PetscInt i = 1; i < n; i++)
    curves[i].row.start = curves[i - 1].row.start + curves[i - 1].n_nodes;
  if (n) qsort(curves, n, sizeof *curves, compare_curves);
  for (PetscInt64 i = 0, at = 0; i < n; at += curves[i++].n_nodes) {
    memcpy(*sorted + at, (const FvpVector *)bulges->records + curves[i].row.start,
           curves[i].n_nodes * sizeof **sorted);
    (*rows)[i] = curves[i].row;
    (*rows)[i].start = first + at;
  }
  return 0;
}

static PetscErrorCode write_curves(FvpHdf5Writer *writer, const FvpLayout *layout) {
  FVP_OWNED(clear_post) Post curves = {0}, bulges = {0};
  FVP_SCOPED FvpCurveRow *rows = NULL;
  FVP_SCOPED FvpVector *sorted = NULL;
  MPI_Comm comm = writer->comm;
  PetscInt64 first, total;

  FVP_TOGETHER(comm, list_curves(layout, &curves, &bulges));
  PetscCall(send(comm, sizeof(FvpVector), &bulges));
  PetscCall(fvp_order_place(comm, bulges.arrivals.n_records, &first, &total));
  if (!total) return 0;
  PetscCall(send(comm, sizeof(Curve), &curves));
  FVP_TOGETHER(comm, sort_curves(&curves.arrivals, &bulges.arrivals, first, &rows, &sorted));
  PetscCall(write_rows(writer, "/mesh/curved/cells", H5T_NATIVE_INT64, FVP_CURVE_COLUMNS,
                       curves.arrivals.n_records, rows));
  return write_rows(writer, "/mesh/curved/bulges", H5T_NATIVE_DOUBLE, 3, bulges.arrivals.n_records,
                    sorted);
}

PetscErrorCode fvp_sparse_write(FvpHdf5Writer *writer, const FvpLayout *layout) {
  PetscCall(write_boundary(writer, layout));
  PetscCall(write_inner_faces(writer, layout));
  return write_curves(writer, layout);
}
