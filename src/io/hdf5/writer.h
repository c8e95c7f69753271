/* Writing an HDF5 file into a safe file. Paths are absolute, and groups are made as needed.
 *
 * HDF5 cannot always close a file after a failed write, so disk space is reserved before each step.
 * One rank creates the file and writes what is small. All ranks may then share it, for arrays.
 *
 *   FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};
 *   FVP_OWNED(fvp_hdf5_writer_clear) FvpHdf5Writer writer = {0};
 *   fvp_safe_file_open, fvp_hdf5_create, ..., fvp_hdf5_close, fvp_safe_file_commit
 */
#pragma once

#include "io/hdf5/library.h"
#include "io/safe_file.h"

/* All zeros is closed. */
typedef struct {
  MPI_Comm comm;     /* of the ranks that have it open */
  PetscBool shared;  /* by several */
  FvpSafeFile *file; /* borrowed */
  hid_t id;
  FvpHdf5Trap trap;
} FvpHdf5Writer;

/* Starts a file on this rank, with the root attributes format_version and program. */
PetscErrorCode fvp_hdf5_create(FvpSafeFile *file, FvpHdf5Writer *writer);

/* Completes the file. Collective once shared, as is the next. */
PetscErrorCode fvp_hdf5_close(FvpHdf5Writer *writer);
void fvp_hdf5_writer_clear(FvpHdf5Writer *writer);

/* Attributes of a group, before the file is shared. NULL text is skipped. */
PetscErrorCode fvp_hdf5_set_text(FvpHdf5Writer *writer, const char *group, const char *name,
                                 const char *text);
PetscErrorCode fvp_hdf5_set_real(FvpHdf5Writer *writer, const char *group, const char *name,
                                 PetscReal value);
PetscErrorCode fvp_hdf5_set_integer(FvpHdf5Writer *writer, const char *group, const char *name,
                                    PetscInt64 value);

/* Whole datasets, before the file is shared: scalars, lists of n values, and tables of n rows. */
PetscErrorCode fvp_hdf5_write_real(FvpHdf5Writer *writer, const char *path, PetscReal value);
PetscErrorCode fvp_hdf5_write_text(FvpHdf5Writer *writer, const char *path, const char *text);
PetscErrorCode fvp_hdf5_write_reals(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    const PetscReal *values);
PetscErrorCode fvp_hdf5_write_table(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    PetscInt width, const PetscReal *values);
PetscErrorCode fvp_hdf5_write_integers(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                       const PetscInt *values);
PetscErrorCode fvp_hdf5_write_texts(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                    const char *const *texts);

/* Makes a table, or a list if `width` is 1, without writing its values, and tells the byte of the
 * file where they begin. Before the file is shared, as are the next two. */
PetscErrorCode fvp_hdf5_make_room(FvpHdf5Writer *writer, const char *path, hid_t type,
                                  PetscInt64 n_rows, PetscInt width, PetscInt64 *offset);

/* Opens another of our files, and copies a dataset from it to the same path. */
PetscErrorCode fvp_hdf5_open_source(const FvpHdf5Writer *writer, const char *path, hid_t *source);
PetscErrorCode fvp_hdf5_copy(FvpHdf5Writer *writer, hid_t source, const char *path);

/* Opens on all ranks, through MPI-IO, the file that rank 0 has created. One rank keeps the serial
 * driver, which starts faster. Collective. */
PetscErrorCode fvp_hdf5_share(MPI_Comm comm, const char *path, FvpSafeFile *file,
                              FvpHdf5Writer *writer);

/* A dataset that is written in pieces. All zeros is closed. */
typedef struct {
  FvpHdf5Writer *writer;
  hid_t id, type;
} FvpHdf5Array;

enum { FVP_HDF5_SCALAR = -1 };

/* A table, a list if `width` is 1, or one value if `n_rows` is FVP_HDF5_SCALAR. Collective once
 * the file is shared, as is clearing it. */
PetscErrorCode fvp_hdf5_array_create(FvpHdf5Writer *writer, const char *path, hid_t type,
                                     PetscInt64 n_rows, PetscInt width, FvpHdf5Array *array);
PetscErrorCode fvp_hdf5_array_write(const FvpHdf5Array *array, PetscInt64 first, PetscInt64 n_rows,
                                    const void *values);
void fvp_hdf5_array_clear(FvpHdf5Array *array);
