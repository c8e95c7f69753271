/* What reading and writing both need from the HDF5 library. */
#pragma once

#include <hdf5.h>

#include "base/memory.h"

/* Raise this only for a change that an earlier release would misread. Adding an object is none. */
enum { FVP_FORMAT_VERSION = 1 };

#define FVP_HDF5_SIGNATURE "\211HDF\r\n\032\n"

/* Whether the path names a regular file that has it. */
PetscBool fvp_hdf5_has_signature(const char *path);

#define FVP_HDF5_INT (sizeof(PetscInt) == 8 ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32)

/* `FVP_HDF5_SCOPED hid_t space = H5Screate(...);` is closed when it goes out of scope. */
#define FVP_HDF5_SCOPED FVP_OWNED(fvp_hdf5_release)
void fvp_hdf5_release(hid_t *id);

/* Keeps HDF5 from printing its errors, and remembers the last one's cause. It must stay at one
 * address. All zeros is inactive. */
typedef struct {
  PetscBool active;
  H5E_auto2_t host_handler;
  void *host_data;
  char cause[160];
} FvpHdf5Trap;

PetscErrorCode fvp_hdf5_trap_set(FvpHdf5Trap *trap);
void fvp_hdf5_trap_clear(FvpHdf5Trap *trap);

/* Moves rows [first, first + n_rows) of a list or table, independently of other ranks. */
herr_t fvp_hdf5_read_rows(hid_t dataset, hid_t type, PetscInt64 first, PetscInt64 n_rows,
                          void *values);
herr_t fvp_hdf5_write_rows(hid_t dataset, hid_t type, PetscInt64 first, PetscInt64 n_rows,
                           const void *values);

/* A type for UTF-8 text of `size` bytes or H5T_VARIABLE; negative on failure. */
hid_t fvp_hdf5_text_type(size_t size);

/* Whether an absolute path and all the groups on its way exist. */
PetscBool fvp_hdf5_exists(hid_t file, const char *path);
