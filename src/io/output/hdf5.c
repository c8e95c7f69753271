/* The HDF5 file's arrays, which all ranks write; docs/output.md has the layout. */
#include <string.h>

#include "io/node_count.h"
#include "io/output/formats.h"
#include "io/output/sparse.h"
#include "io/output/summary.h"
#include "io/output/xdmf_file.h"

typedef struct {
  FvpHdf5Array array;
  PetscInt width;
  PetscInt skipped; /* rows before the sink's first */
  FvpSink sink;
} Dataset;

static PetscErrorCode write_values(void *target, PetscInt64 first, PetscInt64 count,
                                   const void *values) {
  const Dataset *dataset = target;
  return fvp_hdf5_array_write(&dataset->array, dataset->skipped + first / dataset->width,
                              count / dataset->width, values);
}

static PetscErrorCode dataset_create(FvpHdf5Writer *writer, const char *path, FvpNumber number,
                                     PetscInt64 n_rows, PetscInt width, Dataset *dataset) {
  const hid_t types[] = {
      [FVP_REAL] = H5T_NATIVE_DOUBLE, [FVP_INDEX] = FVP_HDF5_INT, [FVP_OFFSET] = H5T_NATIVE_INT64};

  *dataset = (Dataset){.width = width, .sink = {write_values, dataset}};
  return fvp_hdf5_array_create(writer, path, types[number], n_rows, width, &dataset->array);
}

static void dataset_clear(Dataset *dataset) {
  fvp_hdf5_array_clear(&dataset->array);
}

static PetscErrorCode write_field(FvpHdf5Writer *writer, const FvpOrder *order,
                                  FvpOutputField field) {
  FVP_OWNED(dataset_clear) Dataset dataset = {0};
  char path[64];

  snprintf(path, sizeof path, "%s/%s", field.group, field.name);
  PetscCall(dataset_create(writer, path, field.number, order->n_total, field.width, &dataset));
  return fvp_order_write(order, &field, &dataset.sink);
}

static PetscErrorCode write_cells(FvpHdf5Writer *writer, const FvpLayout *layout) {
  FVP_OWNED(dataset_clear) Dataset cells = {0}, offsets = {0};
  const PetscBool table =
      layout->least_nodes == layout->most_nodes &&
      fvp_shape_from_count(layout->mesh->dim, layout->most_nodes) != FVP_POLYHEDRON;
  const PetscInt width = table ? layout->most_nodes : 1;
  const PetscInt64 zero = 0;
  FvpCellLists lists;

  PetscCall(fvp_layout_measure(layout, NULL, &lists));
  PetscCall(dataset_create(writer, "/mesh/cells", FVP_INDEX, lists.total / width, width, &cells));
  PetscCall(fvp_layout_write_lists(layout, &lists, &cells.sink));
  if (table) return 0;
  PetscCall(dataset_create(writer, "/mesh/cell_offsets", FVP_OFFSET,
                           (PetscInt64)layout->cells.n_total + 1, 1, &offsets));
  const PetscBool leads = layout->cells.first == 0 && layout->cells.n_rows > 0;
  FVP_TOGETHER(writer->comm, write_values(&offsets, 0, leads ? 1 : 0, &zero));
  offsets.skipped = 1;
  return fvp_layout_write_ends(layout, &lists, &offsets.sink);
}

static PetscErrorCode write_topology(FvpHdf5Writer *writer, const FvpLayout *layout,
                                     FvpCellLists *lists) {
  FVP_OWNED(dataset_clear) Dataset dataset = {0};

  PetscCall(fvp_layout_measure(layout, fvp_xdmf_encode, lists));
  PetscCall(dataset_create(writer, "/xdmf/topology", FVP_INDEX, lists->total, 1, &dataset));
  return fvp_layout_write_lists(layout, lists, &dataset.sink);
}

static PetscErrorCode write_arrays(FvpHdf5Writer *writer, const FvpContent *content,
                                   FvpCellLists *mixed) {
  const FvpLayout *layout = &content->layout;
  const FvpCells *cells = layout->mesh->cells;

  PetscCall(write_field(writer, &layout->vertices, fvp_layout_points(layout)));
  PetscCall(write_cells(writer, layout));
  PetscCall(fvp_sparse_write(writer, layout));
  if (cells->regions.n_groups > 0)
    PetscCall(write_field(
        writer, &layout->cells,
        (FvpOutputField){"/mesh/regions", "cell_label", FVP_INDEX, 1, cells->labels, NULL}));
  for (PetscInt i = 0; i < content->n_fields; i++)
    PetscCall(write_field(writer, &layout->cells, content->fields[i]));
  if (content->vertex_field.name)
    PetscCall(write_field(writer, &layout->vertices, content->vertex_field));
  return fvp_xdmf_is_mixed(layout) ? write_topology(writer, layout, mixed) : 0;
}

static PetscErrorCode begin(const char *path, const FvpContent *content, const FvpSeries *series,
                            FvpSafeFile *file, FvpHdf5Writer *writer) {
  PetscCall(fvp_safe_file_open(path, file));
  PetscCall(fvp_hdf5_create(file, writer));
  PetscCall(fvp_summary_write(writer, content));
  return series ? series->write(writer, series->context) : 0;
}

/* Neither file is replaced until both are complete. */
static PetscErrorCode finish(const FvpSeries *series, FvpSafeFile *file, FvpXdmf *xdmf) {
  PetscCall(fvp_xdmf_open(file->path, series != NULL, xdmf));
  for (PetscInt k = 0; series && k < series->n_frames; k++)
    PetscCall(fvp_xdmf_add_frame(xdmf, k, series->times[k]));
  PetscCall(fvp_safe_file_close(&xdmf->file));
  PetscCall(fvp_xdmf_link(file->path));
  PetscCall(fvp_safe_file_commit(file));
  return fvp_safe_file_commit(&xdmf->file);
}

static PetscErrorCode hand_over(FvpXdmf *xdmf, FvpXdmf *growing) {
  *growing = *xdmf;
  growing->reference = FVP_TAKE(&xdmf->reference);
  return fvp_safe_file_reopen(xdmf->file.path, &growing->file);
}

PetscErrorCode fvp_output_hdf5(const char *path, const FvpContent *content, const FvpSeries *series,
                               FvpXdmf *growing) {
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};
  FVP_OWNED(fvp_hdf5_writer_clear) FvpHdf5Writer writer = {0};
  FVP_OWNED(fvp_xdmf_clear) FvpXdmf xdmf = {.content = content};
  MPI_Comm comm = content->layout.mesh->comm;
  FvpCellLists mixed = {0};
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank == 0 ? begin(path, content, series, &file, &writer) : 0);
  PetscCall(fvp_hdf5_share(comm, path, &file, &writer));
  PetscCall(write_arrays(&writer, content, &mixed));
  PetscCall(fvp_hdf5_close(&writer));
  xdmf.n_mixed = mixed.total;
  FVP_TOGETHER(comm, rank == 0 ? finish(series, &file, &xdmf) : 0);
  return fvp_error_agree(comm, rank == 0 && growing ? hand_over(&xdmf, growing) : 0);
}
