#include "io/hdf5/library.h"

#include <string.h>
#include <sys/stat.h>

/* HDF5 and MPI-IO crash when their own allocations fail, so this much must be free beforehand. */
enum { HEADROOM_BYTES = 16 << 20 };

/* The signature stands at byte 0, or after a user block of 512, 1024, 2048... bytes. */
PetscBool fvp_hdf5_has_signature(const char *path) {
  char bytes[sizeof FVP_HDF5_SIGNATURE - 1];
  PetscBool found = PETSC_FALSE;
  struct stat status;
  FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;

  if (!file) return PETSC_FALSE;
  for (long at = 0; !found && !fseek(file, at, SEEK_SET) && fread(bytes, sizeof bytes, 1, file);
       at = PetscMax(2 * at, 512))
    found = !memcmp(bytes, FVP_HDF5_SIGNATURE, sizeof bytes);
  fclose(file);
  return found;
}

void fvp_hdf5_release(hid_t *id) {
  if (*id > 0) H5Idec_ref(*id);
  *id = H5I_INVALID_HID;
}

/* For a failed system call HDF5 lists a dozen values, of which users need the system's message. */
static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *context) {
  static const char marker[] = "error message = '";
  FvpHdf5Trap *trap = context;

  if (depth > 0 || !error->desc) return 0;
  const char *quoted = strstr(error->desc, marker);
  const char *cause = quoted ? quoted + strlen(marker) : error->desc;
  snprintf(trap->cause, sizeof trap->cause, "%.*s", (int)strcspn(cause, quoted ? "'" : "\n"),
           cause);
  return 0;
}

static herr_t keep_cause(hid_t stack, void *trap) {
  return H5Ewalk2(stack, H5E_WALK_UPWARD, keep_innermost, trap);
}

PetscErrorCode fvp_hdf5_trap_set(FvpHdf5Trap *trap) {
  char *headroom = NULL;

  FVP_ALLOC(HEADROOM_BYTES, &headroom);
  free(headroom);
  if (H5Eget_auto2(H5E_DEFAULT, &trap->host_handler, &trap->host_data) < 0 ||
      H5Eset_auto2(H5E_DEFAULT, keep_cause, trap) < 0)
    FVP_FAIL(PETSC_ERR_LIB, "the HDF5 library did not start");
  trap->active = PETSC_TRUE;
  return 0;
}

void fvp_hdf5_trap_clear(FvpHdf5Trap *trap) {
  if (trap->active) H5Eset_auto2(H5E_DEFAULT, trap->host_handler, trap->host_data);
  trap->active = PETSC_FALSE;
}

static herr_t select_rows(hid_t dataset, PetscInt64 first, PetscInt64 n_rows, hid_t *in_file,
                          hid_t *in_memory) {
  hsize_t start[H5S_MAX_RANK] = {(hsize_t)first}, count[H5S_MAX_RANK];

  *in_file = H5Dget_space(dataset);
  const int n_axes = *in_file < 0 ? -1 : H5Sget_simple_extent_dims(*in_file, count, NULL);
  if (n_axes < 0) return -1;
  count[0] = (hsize_t)n_rows;
  *in_memory = H5Screate_simple(n_axes, count, NULL);
  if (*in_memory < 0) return -1;
  return n_axes ? H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start, NULL, count, NULL) : 0;
}

herr_t fvp_hdf5_read_rows(hid_t dataset, hid_t type, PetscInt64 first, PetscInt64 n_rows,
                          void *values) {
  FVP_HDF5_SCOPED hid_t in_file = H5I_INVALID_HID, in_memory = H5I_INVALID_HID;

  if (n_rows == 0) return 0;
  if (select_rows(dataset, first, n_rows, &in_file, &in_memory) < 0) return -1;
  return H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, values);
}

herr_t fvp_hdf5_write_rows(hid_t dataset, hid_t type, PetscInt64 first, PetscInt64 n_rows,
                           const void *values) {
  FVP_HDF5_SCOPED hid_t in_file = H5I_INVALID_HID, in_memory = H5I_INVALID_HID;

  if (n_rows == 0) return 0;
  if (select_rows(dataset, first, n_rows, &in_file, &in_memory) < 0) return -1;
  return H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, values);
}

hid_t fvp_hdf5_text_type(size_t size) {
  hid_t type = H5Tcopy(H5T_C_S1);
  if (type >= 0 && (H5Tset_size(type, size) < 0 || H5Tset_cset(type, H5T_CSET_UTF8) < 0))
    fvp_hdf5_release(&type);
  return type;
}

PetscBool fvp_hdf5_exists(hid_t file, const char *path) {
  return H5Lexists(file, path, H5P_DEFAULT) > 0;
}
