#include "io/hdf5/writer.h"

#include <string.h>
#include <unistd.h>

/* More than the headers, links and heaps that one step adds. */
enum { METADATA_BYTES = 32 << 10 };

enum { LONGEST_MPI_PATH = 200 };

static PetscErrorCode check(const FvpHdf5Writer *writer, hid_t status) {
  if (status >= 0) return 0;
  FVP_FAIL(FVP_ERR_WRITE, "cannot write %s: %s", writer->file->path, writer->trap.cause);
}

/* HDF5 does not know a shared file's size, so there the reservations add up. */
static PetscErrorCode reserve(FvpHdf5Writer *writer, PetscInt64 bytes) {
  hsize_t size = (hsize_t)writer->file->reserved;

  if (!writer->file->target) return 0;
  if (!writer->shared) PetscCall(check(writer, H5Fget_filesize(writer->id, &size)));
  return fvp_safe_file_reserve(writer->file, (PetscInt64)size + bytes + METADATA_BYTES);
}

/* The 1.8 format is the oldest whose metadata has checksums. No one else knows the temporary file,
 * so it needs no lock, which some file systems lack. Without the sieve buffer, a write fails at
 * once and not when its dataset is closed. */
static PetscErrorCode describe_access(const FvpHdf5Writer *writer, hid_t *access) {
  *access = H5Pcreate(H5P_FILE_ACCESS);
  PetscCall(check(writer, *access));
  PetscCall(check(writer, H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_V18)));
  PetscCall(check(writer, H5Pset_file_locking(*access, 0, 1)));
  return check(writer, H5Pset_sieve_buf_size(*access, 0));
}

PetscErrorCode fvp_hdf5_create(FvpSafeFile *file, FvpHdf5Writer *writer) {
  FVP_HDF5_SCOPED hid_t access = H5I_INVALID_HID;

  *writer = (FvpHdf5Writer){.comm = PETSC_COMM_SELF, .file = file};
  PetscCall(fvp_hdf5_trap_set(&writer->trap));
  PetscCall(describe_access(writer, &access));
  /* Creating the file empties it, so this reservation only shows that there is room to begin. */
  PetscCall(fvp_safe_file_reserve(file, METADATA_BYTES));
  PetscCall(fvp_safe_file_trim(file));
  writer->id = H5Fcreate(file->temporary, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  PetscCall(check(writer, writer->id));
  PetscCall(fvp_hdf5_set_integer(writer, "/", "format_version", FVP_FORMAT_VERSION));
  return fvp_hdf5_set_text(writer, "/", "program", "fvpoisson " FVP_VERSION);
}

/* A shared file is not trimmed: over a network, one rank's idea of its size may be out of date. */
PetscErrorCode fvp_hdf5_close(FvpHdf5Writer *writer) {
  const herr_t status = H5Fclose(writer->id);
  writer->id = H5I_INVALID_HID;
  FVP_TOGETHER(writer->comm, check(writer, status));
  fvp_hdf5_trap_clear(&writer->trap);
  return writer->shared ? 0 : fvp_safe_file_trim(writer->file);
}

void fvp_hdf5_writer_clear(FvpHdf5Writer *writer) {
  /* Closing writes metadata. If a write failed for lack of space, this makes room for it. */
  if (writer->id > 0 && writer->file->target && !ftruncate(writer->file->descriptor, 0))
    writer->file->reserved = 0;
  fvp_hdf5_release(&writer->id);
  fvp_hdf5_trap_clear(&writer->trap);
}

/* Open MPI overruns a buffer on a long path, and MPICH takes what precedes a colon for the type of
 * the file system. Such a file is opened by way of its descriptor. */
static void name_for_mpi(const FvpSafeFile *file, char name[LONGEST_MPI_PATH]) {
  if (snprintf(name, LONGEST_MPI_PATH, "%s", file->temporary) >= LONGEST_MPI_PATH ||
      strchr(name, ':'))
    snprintf(name, LONGEST_MPI_PATH, "/proc/self/fd/%d", file->descriptor);
}

PetscErrorCode fvp_hdf5_share(MPI_Comm comm, const char *path, FvpSafeFile *file,
                              FvpHdf5Writer *writer) {
  FVP_HDF5_SCOPED hid_t access = H5I_INVALID_HID;
  char name[LONGEST_MPI_PATH];
  PetscMPIInt rank, n_ranks;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  if (n_ranks == 1) return 0;
  FVP_TOGETHER(comm, rank == 0 ? fvp_hdf5_close(writer) : 0);
  PetscCall(fvp_safe_file_share(comm, path, file));
  *writer = (FvpHdf5Writer){.comm = comm, .shared = PETSC_TRUE, .file = file};
  FVP_TOGETHER(comm, fvp_hdf5_trap_set(&writer->trap));
  FVP_TOGETHER(comm, describe_access(writer, &access));
  FVP_TOGETHER(comm, check(writer, H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL)));
  name_for_mpi(file, name);
  writer->id = H5Fopen(name, H5F_ACC_RDWR, access);
  return fvp_error_agree(comm, check(writer, writer->id));
}

static PetscErrorCode describe_links(const FvpHdf5Writer *writer, hid_t *links) {
  *links = H5Pcreate(H5P_LINK_CREATE);
  PetscCall(check(writer, *links));
  return check(writer, H5Pset_create_intermediate_group(*links, 1));
}

static PetscErrorCode set_attribute(FvpHdf5Writer *writer, const char *path, const char *name,
                                    hid_t type, const void *value) {
  FVP_HDF5_SCOPED hid_t links = H5I_INVALID_HID, space = H5Screate(H5S_SCALAR);

  PetscCall(check(writer, space));
  PetscCall(reserve(writer, 0));
  PetscCall(describe_links(writer, &links));
  FVP_HDF5_SCOPED hid_t group = fvp_hdf5_exists(writer->id, path)
                                    ? H5Oopen(writer->id, path, H5P_DEFAULT)
                                    : H5Gcreate2(writer->id, path, links, H5P_DEFAULT, H5P_DEFAULT);
  PetscCall(check(writer, group));
  FVP_HDF5_SCOPED hid_t attribute = H5Acreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  PetscCall(check(writer, attribute));
  return check(writer, H5Awrite(attribute, type, value));
}

/* Of variable length, which h5py reads as str and which has no limit on its size. */
PetscErrorCode fvp_hdf5_set_text(FvpHdf5Writer *writer, const char *group, const char *name,
                                 const char *text) {
  if (!text) return 0;
  FVP_HDF5_SCOPED hid_t type = fvp_hdf5_text_type(H5T_VARIABLE);
  PetscCall(check(writer, type));
  PetscCall(reserve(writer, (PetscInt64)strlen(text)));
  return set_attribute(writer, group, name, type, (const void *)&text);
}

PetscErrorCode fvp_hdf5_set_real(FvpHdf5Writer *writer, const char *group, const char *name,
                                 PetscReal value) {
  return set_attribute(writer, group, name, H5T_NATIVE_DOUBLE, &value);
}

PetscErrorCode fvp_hdf5_set_integer(FvpHdf5Writer *writer, const char *group, const char *name,
                                    PetscInt64 value) {
  return set_attribute(writer, group, name, H5T_NATIVE_INT64, &value);
}

static PetscErrorCode describe_storage(const FvpHdf5Writer *writer, hid_t *storage) {
  *storage = H5Pcreate(H5P_DATASET_CREATE);
  PetscCall(check(writer, *storage));
  PetscCall(check(writer, H5Pset_alloc_time(*storage, H5D_ALLOC_TIME_EARLY)));
  return check(writer, H5Pset_fill_time(*storage, H5D_FILL_TIME_NEVER));
}

/* An axis that is not used has the size 1. */
static PetscErrorCode create_array(FvpHdf5Writer *writer, const char *path, hid_t type, int n_axes,
                                   const hsize_t sizes[2], FvpHdf5Array *array) {
  const PetscInt64 n_values = (PetscInt64)(sizes[0] * sizes[1]);
  FVP_HDF5_SCOPED hid_t links = H5I_INVALID_HID, storage = H5I_INVALID_HID;
  FVP_HDF5_SCOPED hid_t space = H5Screate_simple(n_axes, sizes, NULL);

  PetscErrorCode code = check(writer, space);
  if (!code) code = describe_links(writer, &links);
  if (!code) code = describe_storage(writer, &storage);
  if (!code) code = reserve(writer, n_values * (PetscInt64)H5Tget_size(type));
  FVP_TOGETHER(writer->comm, code);
  *array = (FvpHdf5Array){.writer = writer, .type = type};
  array->id = H5Dcreate2(writer->id, path, type, space, links, storage, H5P_DEFAULT);
  return fvp_error_agree(writer->comm, check(writer, array->id));
}

PetscErrorCode fvp_hdf5_array_create(FvpHdf5Writer *writer, const char *path, hid_t type,
                                     PetscInt64 n_rows, PetscInt width, FvpHdf5Array *array) {
  if (n_rows == FVP_HDF5_SCALAR)
    return create_array(writer, path, type, 0, (hsize_t[]){1, 1}, array);
  return create_array(writer, path, type, width == 1 ? 1 : 2, (hsize_t[]){n_rows, width}, array);
}

PetscErrorCode fvp_hdf5_array_write(const FvpHdf5Array *array, PetscInt64 first, PetscInt64 n_rows,
                                    const void *values) {
  return check(array->writer, fvp_hdf5_write_rows(array->id, array->type, first, n_rows, values));
}

void fvp_hdf5_array_clear(FvpHdf5Array *array) {
  fvp_hdf5_release(&array->id);
}

static PetscErrorCode write_whole(FvpHdf5Writer *writer, const char *path, hid_t type, PetscInt n,
                                  const void *values) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};

  PetscCall(check(writer, type));
  PetscCall(fvp_hdf5_array_create(writer, path, type, n, 1, &array));
  return fvp_hdf5_array_write(&array, 0, n == FVP_HDF5_SCALAR ? 1 : n, values);
}

PetscErrorCode fvp_hdf5_write_real(FvpHdf5Writer *writer, const char *path, PetscReal value) {
  return write_whole(writer, path, H5T_NATIVE_DOUBLE, FVP_HDF5_SCALAR, &value);
}

PetscErrorCode fvp_hdf5_write_text(FvpHdf5Writer *writer, const char *path, const char *text) {
  FVP_HDF5_SCOPED hid_t type = fvp_hdf5_text_type(strlen(text) + 1);
  return write_whole(writer, path, type, FVP_HDF5_SCALAR, text);
}

PetscErrorCode fvp_hdf5_write_reals(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    const PetscReal *values) {
  return write_whole(writer, path, H5T_NATIVE_DOUBLE, n, values);
}

PetscErrorCode fvp_hdf5_write_table(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    PetscInt width, const PetscReal *values) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};

  PetscCall(create_array(writer, path, H5T_NATIVE_DOUBLE, 2, (hsize_t[]){n, width}, &array));
  return fvp_hdf5_array_write(&array, 0, n, values);
}

PetscErrorCode fvp_hdf5_write_integers(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                       const PetscInt *values) {
  return write_whole(writer, path, FVP_HDF5_INT, n, values);
}

/* Of fixed length: the heap that holds variable lengths has no checksum, and we read names back. */
PetscErrorCode fvp_hdf5_write_texts(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    const char *const *texts) {
  FVP_SCOPED char *padded = NULL;
  size_t size = 1;

  for (PetscInt i = 0; i < n; i++) size = PetscMax(size, strlen(texts[i]) + 1);
  FVP_CALLOC(n * size, &padded);
  for (PetscInt i = 0; i < n; i++) memcpy(padded + i * size, texts[i], strlen(texts[i]) + 1);
  FVP_HDF5_SCOPED hid_t type = fvp_hdf5_text_type(size);
  return write_whole(writer, path, type, n, padded);
}

PetscErrorCode fvp_hdf5_make_room(FvpHdf5Writer *writer, const char *path, hid_t type,
                                  PetscInt64 n_rows, PetscInt width, PetscInt64 *offset) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};

  PetscCall(fvp_hdf5_array_create(writer, path, type, n_rows, width, &array));
  *offset = (PetscInt64)H5Dget_offset(array.id);
  return check(writer, *offset);
}

PetscErrorCode fvp_hdf5_open_source(const FvpHdf5Writer *writer, const char *path, hid_t *source) {
  FVP_HDF5_SCOPED hid_t access = H5I_INVALID_HID;

  PetscCall(describe_access(writer, &access));
  *source = H5Fopen(path, H5F_ACC_RDONLY, access);
  return check(writer, *source);
}

PetscErrorCode fvp_hdf5_copy(FvpHdf5Writer *writer, hid_t source, const char *path) {
  FVP_HDF5_SCOPED hid_t links = H5I_INVALID_HID, dataset = H5Dopen2(source, path, H5P_DEFAULT);

  PetscCall(check(writer, dataset));
  PetscCall(reserve(writer, (PetscInt64)H5Dget_storage_size(dataset)));
  PetscCall(describe_links(writer, &links));
  return check(writer, H5Ocopy(source, path, writer->id, path, H5P_DEFAULT, links));
}
