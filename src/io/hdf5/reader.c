#include "io/hdf5/reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/hdf5/lzf.h"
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

/* HDF5 refuses an image under the name of a file that exists, so that gets a name of its own. */
static PetscErrorCode describe_access(FvpHdf5Reader *reader, hid_t *list, char **name) {
  FVP_OWNED(fvp_scanner_close) FvpScanner image = {0};

  FVP_REQUIRE(!access(reader->path, R_OK), "cannot read %s from every rank: %s", reader->path,
              strerror(errno));
  PetscCall(fvp_hdf5_trap_set(&reader->trap));
  if (!fvp_hdf5_has_signature(reader->path)) PetscCall(fvp_scanner_open(reader->path, &image));
  PetscCall(fvp_text_format(name, image.data ? "%s/inflated" : "%s", reader->path));
  PetscCall(check(reader, "it", fvp_lzf_register()));
  reader->trap.cause[0] = 0;
  *list = H5Pcreate(H5P_FILE_ACCESS);
  PetscCall(check(reader, "it", *list));
  PetscCall(check(reader, "it", H5Pset_file_locking(*list, 0, 1)));
  if (!image.data) return 0;
  PetscCall(check(reader, "it", H5Pset_fapl_core(*list, IMAGE_GROWTH, 0)));
  return check(reader, "it",
               H5Pset_file_image(*list, image.data, (size_t)(image.end - image.data)));
}

PetscErrorCode fvp_hdf5_open(const char *path, FvpHdf5Reader *reader) {
  FVP_HDF5_SCOPED hid_t access = H5I_INVALID_HID;
  FVP_SCOPED char *name = NULL;

  *reader = (FvpHdf5Reader){.path = path};
  PetscCall(describe_access(reader, &access, &name));
  reader->id = H5Fopen(name, H5F_ACC_RDONLY, access);
  return check(reader, "it as HDF5", reader->id);
}

void fvp_hdf5_reader_clear(FvpHdf5Reader *reader) {
  fvp_hdf5_release(&reader->id);
  /* HDF5 leaks what it had read of a damaged object, and at exit prints "infinite loop closing
   * library" unless its messages are off. */
  if (reader->trap.cause[0]) reader->trap.host_handler = NULL;
  fvp_hdf5_trap_clear(&reader->trap);
}

static PetscErrorCode check_link(const FvpHdf5Reader *reader, const char *path) {
  FVP_SCOPED char *value = NULL;
  const char *file = NULL, *object = NULL;
  H5L_info_t link;

  PetscCall(check(reader, path, H5Lget_info(reader->id, path, &link, H5P_DEFAULT)));
  if (link.type == H5L_TYPE_HARD || H5Oexists_by_name(reader->id, path, H5P_DEFAULT) > 0) return 0;
  FVP_CALLOC(link.u.val_size + 1, &value);
  PetscCall(check(reader, path, H5Lget_val(reader->id, path, value, link.u.val_size, H5P_DEFAULT)));
  FVP_REQUIRE(link.type == H5L_TYPE_EXTERNAL, "%s: %s is a link to %s, which does not exist",
              reader->path, path, value);
  PetscCall(check(reader, path, H5Lunpack_elink_val(value, link.u.val_size, NULL, &file, &object)));
  FVP_FAIL(FVP_ERR_INPUT, "%s: %s is an external link to %s in the file %s, which cannot be opened",
           reader->path, path, object, file);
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
    if (*found) PetscCall(check_link(reader, prefix));
  }
  return 0;
}

/* Leaves `*attribute` as it is if there is none. */
static PetscErrorCode open_attribute(FvpHdf5Reader *reader, const char *group, const char *name,
                                     hid_t *attribute) {
  PetscBool found;

  PetscCall(find(reader, group, &found));
  const htri_t exists = found ? H5Aexists_by_name(reader->id, group, name, H5P_DEFAULT) : 0;
  PetscCall(check(reader, group, exists));
  if (!exists) return 0;
  *attribute = H5Aopen_by_name(reader->id, group, name, H5P_DEFAULT, H5P_DEFAULT);
  PetscCall(check(reader, name, *attribute));
  FVP_HDF5_SCOPED hid_t space = H5Aget_space(*attribute);
  PetscCall(check(reader, name, space));
  FVP_REQUIRE(H5Sget_simple_extent_npoints(space) == 1,
              "%s: the attribute %s of %s must be one value", reader->path, name, group);
  return 0;
}

PetscErrorCode fvp_hdf5_get_number(FvpHdf5Reader *reader, const char *group, const char *name,
                                   PetscReal *value) {
  FVP_HDF5_SCOPED hid_t attribute = H5I_INVALID_HID;

  PetscCall(open_attribute(reader, group, name, &attribute));
  FVP_REQUIRE(attribute < 0 || H5Aread(attribute, H5T_NATIVE_DOUBLE, value) >= 0,
              "%s: the attribute %s of %s must be one number", reader->path, name, group);
  return 0;
}

/* Where the source of a virtual dataset is missing, HDF5 gives zeros without a word. */
static PetscErrorCode check_storage(const FvpHdf5Table *table, hid_t storage) {
  const char *file = table->reader->path;

  FVP_REQUIRE(H5Pget_layout(storage) != H5D_VIRTUAL && H5Pget_external_count(storage) <= 0,
              "%s: %s is a virtual dataset or has external storage, which fvpoisson does not read. "
              "Store its values in an HDF5 file; a link to one will do",
              file, table->path);
  for (int i = 0; i < H5Pget_nfilters(storage); i++) {
    char name[40] = "";
    const H5Z_filter_t filter =
        H5Pget_filter2(storage, i, NULL, NULL, NULL, sizeof name, name, NULL);
    FVP_REQUIRE(H5Zfilter_avail(filter) > 0,
                "%s: %s is compressed with the filter %d (%s), which this HDF5 library lacks. Save "
                "it with gzip, LZF or no compression",
                file, table->path, (int)filter, name);
  }
  return 0;
}

static PetscErrorCode measure(FvpHdf5Table *table, size_t value_size) {
  const FvpHdf5Reader *reader = table->reader;
  FVP_HDF5_SCOPED hid_t space = H5Dget_space(table->id), storage = H5Dget_create_plist(table->id);
  FVP_HDF5_SCOPED hid_t holder = H5Iget_file_id(table->id); /* another file, after a link */
  hsize_t sizes[H5S_MAX_RANK] = {0, 1}, file_size = 0;

  PetscCall(check(reader, table->path, PetscMin(space, storage)));
  PetscCall(check(reader, table->path, H5Fget_filesize(holder, &file_size)));
  PetscCall(check_storage(table, storage));
  table->n_axes = H5Sget_simple_extent_dims(space, sizes, NULL);
  FVP_REQUIRE(table->n_axes == 1 || table->n_axes == 2, "%s: %s must be a list or a table",
              reader->path, table->path);
  const double room = (double)file_size * (H5Pget_nfilters(storage) > 0 ? MOST_COMPRESSION : 1);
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
  FVP_REQUIRE(kind == H5T_NO_CLASS || held == kind || (kind == H5T_FLOAT && held == H5T_INTEGER) ||
                  table->n_rows == 0,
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

PetscErrorCode fvp_hdf5_table_bytes(const FvpHdf5Table *table, size_t *size, char **bytes) {
  FVP_HDF5_SCOPED hid_t type = H5Dget_type(table->id);

  PetscCall(check(table->reader, table->path, type));
  FVP_REQUIRE(H5Tis_variable_str(type) <= 0 && H5Tdetect_class(type, H5T_VLEN) <= 0,
              "%s: %s must hold values of a fixed size", table->reader->path, table->path);
  *size = (size_t)(table->n_rows * table->width) * H5Tget_size(type);
  FVP_ALLOC(*size, bytes);
  return fvp_hdf5_table_read(table, type, 0, *size ? table->n_rows : 0, *bytes);
}

/* Fortran pads with blanks, whatever the type says. Our own texts keep theirs. */
static PetscErrorCode read_fixed_text(const FvpHdf5Table *table, hid_t type, PetscInt64 row,
                                      char **text) {
  FVP_SCOPED char *bytes = NULL;

  FVP_CALLOC(H5Tget_size(type) + 1, &bytes);
  PetscCall(fvp_hdf5_table_read(table, type, row, 1, bytes));
  size_t length = strlen(bytes);
  if (H5Tget_cset(type) != H5T_CSET_UTF8 || H5Tget_strpad(type) != H5T_STR_NULLTERM)
    while (length && bytes[length - 1] == ' ') length--;
  return fvp_text_decode_word(bytes, length, text);
}

PetscErrorCode fvp_hdf5_table_text(const FvpHdf5Table *table, PetscInt64 row, char **text) {
  FVP_HDF5_SCOPED hid_t type = H5Dget_type(table->id);
  char *held = NULL;

  PetscCall(check(table->reader, table->path, type));
  if (H5Tis_variable_str(type) <= 0) return read_fixed_text(table, type, row, text);
  PetscCall(fvp_hdf5_table_read(table, type, row, 1, (void *)&held));
  const PetscErrorCode code = fvp_text_decode_word(held ? held : "", held ? strlen(held) : 0, text);
  H5free_memory(held);
  return code;
}

PetscErrorCode fvp_hdf5_get_text(FvpHdf5Reader *reader, const char *group, const char *name,
                                 char **text) {
  FVP_HDF5_SCOPED hid_t attribute = H5I_INVALID_HID;
  char *held = NULL;

  PetscCall(open_attribute(reader, group, name, &attribute));
  if (attribute < 0) return 0;
  FVP_HDF5_SCOPED hid_t type = H5Aget_type(attribute);
  FVP_REQUIRE(H5Tget_class(type) == H5T_STRING, "%s: the attribute %s of %s must be text",
              reader->path, name, group);
  if (H5Tis_variable_str(type) <= 0) {
    FVP_CALLOC(H5Tget_size(type) + 1, text);
    return check(reader, name, H5Aread(attribute, type, *text));
  }
  PetscCall(check(reader, name, H5Aread(attribute, type, (void *)&held)));
  const PetscErrorCode code = fvp_text_format(text, "%s", held ? held : "");
  H5free_memory(held);
  return code;
}
