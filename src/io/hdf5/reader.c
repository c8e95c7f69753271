#include "io/hdf5/reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/text.h"
#include "io/read/scanner.h"

enum {
  IMAGE_GROWTH = 1 << 20,  /* never used, but it must be given */
  MOST_COMPRESSION = 1100, /* deflate's limit is 1032 */
};

static PetscErrorCode check(const FvpHdf5Reader *reader, const char *object, hid_t status) {
  FVP_REQUIRE(status >= 0, "%s: cannot read %s: %s. The file is damaged or incomplete",
              reader->path, object, reader->trap.cause);
  return 0;
}

static PetscBool is_gzipped(const char *path) {
  gzFile stream = gzopen(path, "rb");
  const PetscBool gzipped = stream && !gzdirect(stream);

  if (stream) gzclose(stream);
  return gzipped;
}

/* HDF5 refuses an image under the name of a file that exists, so that gets a name of its own. */
static PetscErrorCode describe_access(FvpHdf5Reader *reader, hid_t *list, char **name) {
  FVP_OWNED(fvp_scanner_close) FvpScanner image = {0};

  FVP_REQUIRE(!access(reader->path, R_OK), "cannot read %s from every rank: %s", reader->path,
              strerror(errno));
  PetscCall(fvp_hdf5_trap_set(&reader->trap));
  if (is_gzipped(reader->path)) PetscCall(fvp_scanner_open(reader->path, &image));
  PetscCall(fvp_text_format(name, image.data ? "%s/inflated" : "%s", reader->path));
  *list = H5Pcreate(H5P_FILE_ACCESS);
  PetscCall(check(reader, "it", *list));
  PetscCall(check(reader, "it", H5Pset_file_locking(*list, 0, 1)));
  if (!image.data) return 0;
  PetscCall(check(reader, "it", H5Pset_fapl_core(*list, IMAGE_GROWTH, 0)));
  return check(reader, "it",
               H5Pset_file_image(*list, image.data, (size_t)(image.end - image.data)));
}

PetscErrorCode fvp_hdf5_open(MPI_Comm comm, const char *path, FvpHdf5Reader *reader) {
  FVP_HDF5_SCOPED hid_t access = H5I_INVALID_HID;
  FVP_SCOPED char *name = NULL;
  hsize_t size = 0;
  PetscMPIInt n_ranks;

  *reader = (FvpHdf5Reader){.path = path};
  FVP_TOGETHER(comm, describe_access(reader, &access, &name));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  /* Choosing the MPI driver communicates, so it waits until all ranks have come this far. */
  if (n_ranks > 1 && H5Pget_driver(access) != H5FD_CORE)
    FVP_TOGETHER(comm, check(reader, "it", H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL)));
  reader->id = H5Fopen(name, H5F_ACC_RDONLY, access);
  FVP_TOGETHER(comm, check(reader, "it as HDF5", reader->id));
  FVP_TOGETHER(comm, check(reader, "its size", H5Fget_filesize(reader->id, &size)));
  reader->size = (PetscInt64)size;
  return 0;
}

void fvp_hdf5_reader_clear(FvpHdf5Reader *reader) {
  fvp_hdf5_release(&reader->id);
  /* HDF5 leaks what it had read of a damaged object, and at exit prints "infinite loop closing
   * library" unless its messages are off. */
  if (reader->trap.cause[0]) reader->trap.host_handler = NULL;
  fvp_hdf5_trap_clear(&reader->trap);
}

/* Unlike fvp_hdf5_exists(), this does not take a damaged group for an absent one. */
static PetscErrorCode find(FvpHdf5Reader *reader, const char *path, PetscBool *found) {
  FVP_SCOPED char *prefix = NULL;

  *found = PETSC_TRUE;
  for (const char *end = path + 1; *found && *end;) {
    end = strchrnul(end + 1, '/');
    PetscCall(fvp_text_format(&prefix, "%.*s", (int)(end - path), path));
    const htri_t exists = H5Lexists(reader->id, prefix, H5P_DEFAULT);
    PetscCall(check(reader, prefix, exists));
    *found = exists > 0;
  }
  return 0;
}

PetscErrorCode fvp_hdf5_get_number(FvpHdf5Reader *reader, const char *group, const char *name,
                                   PetscReal *value) {
  PetscBool found;

  PetscCall(find(reader, group, &found));
  const htri_t exists = found ? H5Aexists_by_name(reader->id, group, name, H5P_DEFAULT) : 0;
  PetscCall(check(reader, group, exists));
  if (!exists) return 0;
  FVP_HDF5_SCOPED hid_t attribute =
      H5Aopen_by_name(reader->id, group, name, H5P_DEFAULT, H5P_DEFAULT);
  PetscCall(check(reader, name, attribute));
  FVP_HDF5_SCOPED hid_t space = H5Aget_space(attribute);
  PetscCall(check(reader, name, space));
  FVP_REQUIRE(H5Sget_simple_extent_npoints(space) == 1 &&
                  H5Aread(attribute, H5T_NATIVE_DOUBLE, value) >= 0,
              "%s: the attribute %s of %s must be one number", reader->path, name, group);
  return 0;
}

static PetscErrorCode measure(FvpHdf5Table *table, size_t value_size) {
  const FvpHdf5Reader *reader = table->reader;
  FVP_HDF5_SCOPED hid_t space = H5Dget_space(table->id), storage = H5Dget_create_plist(table->id);
  hsize_t sizes[H5S_MAX_RANK] = {0, 1};

  PetscCall(check(reader, table->path, PetscMin(space, storage)));
  table->n_axes = H5Sget_simple_extent_dims(space, sizes, NULL);
  FVP_REQUIRE(table->n_axes == 1 || table->n_axes == 2, "%s: %s must be a list or a table",
              reader->path, table->path);
  const double room = (double)reader->size * (H5Pget_nfilters(storage) > 0 ? MOST_COMPRESSION : 1);
  FVP_REQUIRE((double)sizes[0] * (double)PetscMax(sizes[1], 1) * (double)value_size <= room,
              "%s: %s claims %llu rows of %llu, which is more than the file can hold", reader->path,
              table->path, (unsigned long long)sizes[0], (unsigned long long)sizes[1]);
  table->n_rows = (PetscInt64)sizes[0];
  table->width = (PetscInt64)sizes[1];
  return 0;
}

PetscErrorCode fvp_hdf5_table_open(FvpHdf5Reader *reader, const char *group, const char *name,
                                   H5T_class_t kind, FvpHdf5Table *table) {
  static const char *const kinds[] = {
      [H5T_INTEGER] = "integers", [H5T_FLOAT] = "numbers", [H5T_STRING] = "text"};
  PetscBool found;

  *table = (FvpHdf5Table){.reader = reader};
  snprintf(table->path, sizeof table->path, "%s/%s", group, name);
  PetscCall(find(reader, table->path, &found));
  if (!found) return 0;
  table->id = H5Dopen2(reader->id, table->path, H5P_DEFAULT);
  PetscCall(check(reader, table->path, table->id));
  FVP_HDF5_SCOPED hid_t type = H5Dget_type(table->id);
  PetscCall(check(reader, table->path, type));
  PetscCall(measure(table, H5Tget_size(type)));
  const H5T_class_t held = H5Tget_class(type);
  FVP_REQUIRE(held == kind || (kind == H5T_FLOAT && held == H5T_INTEGER) || table->n_rows == 0,
              "%s: %s must hold %s", reader->path, table->path, kinds[kind]);
  return 0;
}

void fvp_hdf5_table_clear(FvpHdf5Table *table) {
  fvp_hdf5_release(&table->id);
}

PetscErrorCode fvp_hdf5_table_expect(const FvpHdf5Table *table, PetscInt64 n_rows,
                                     PetscInt64 width) {
  FVP_REQUIRE(!table->id || (table->n_rows == n_rows && (table->width == width || !n_rows)),
              "%s: %s has %lld rows of %lld, but needs %lld rows of %lld", table->reader->path,
              table->path, (long long)table->n_rows, (long long)table->width, (long long)n_rows,
              (long long)width);
  return 0;
}

PetscErrorCode fvp_hdf5_table_read(const FvpHdf5Table *table, hid_t type, PetscInt64 first,
                                   PetscInt64 n_rows, void *values) {
  return check(table->reader, table->path,
               fvp_hdf5_read_rows(table->id, type, first, n_rows, values));
}

PetscErrorCode fvp_hdf5_read_integers(FvpHdf5Reader *reader, const char *group, const char *name,
                                      PetscInt64 length, PetscInt64 first, PetscInt64 count,
                                      PetscInt **values) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0};

  PetscCall(fvp_hdf5_table_open(reader, group, name, H5T_INTEGER, &table));
  if (!table.id) return 0;
  PetscCall(fvp_hdf5_table_expect(&table, length, 1));
  FVP_ALLOC(count, values);
  return fvp_hdf5_table_read(&table, FVP_HDF5_INT, first, count, *values);
}

PetscErrorCode fvp_hdf5_table_text(const FvpHdf5Table *table, PetscInt64 row, char **text) {
  FVP_HDF5_SCOPED hid_t type = H5Dget_type(table->id);
  char *held = NULL;

  PetscCall(check(table->reader, table->path, type));
  if (H5Tis_variable_str(type) <= 0) {
    FVP_CALLOC(H5Tget_size(type) + 1, text);
    return fvp_hdf5_table_read(table, type, row, 1, *text);
  }
  PetscCall(fvp_hdf5_table_read(table, type, row, 1, (void *)&held));
  const PetscErrorCode code = fvp_text_format(text, "%s", held ? held : "");
  H5free_memory(held);
  return code;
}
