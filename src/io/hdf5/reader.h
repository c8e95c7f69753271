/* Reading an HDF5 file that anyone may have written. Paths are absolute. Every failure is bad
 * input, and names the file and the object. */
#pragma once

#include "io/hdf5/library.h"

/* All zeros is closed. It must stay at one address. */
typedef struct {
  const char *path; /* borrowed */
  hid_t id;
  FvpHdf5Trap trap;
} FvpHdf5Reader;

/* Each rank opens the file on its own, and a gzipped one is inflated into its memory. Nothing here
 * is collective. */
PetscErrorCode fvp_hdf5_open(const char *path, FvpHdf5Reader *reader);
void fvp_hdf5_reader_clear(FvpHdf5Reader *reader);

/* An attribute that holds one number. `value` is left as it is if there is no such attribute. */
PetscErrorCode fvp_hdf5_get_number(FvpHdf5Reader *reader, const char *group, const char *name,
                                   PetscReal *value);

/* The same for text. `*text` must be NULL; the caller frees it. */
PetscErrorCode fvp_hdf5_get_text(FvpHdf5Reader *reader, const char *group, const char *name,
                                 char **text);

/* A dataset of one or two axes. All zeros is closed. */
typedef struct {
  FvpHdf5Reader *reader;
  char path[256];
  hid_t id; /* 0 if the dataset is absent; it then has no rows */
  int n_axes;
  PetscInt64 n_rows, width;
} FvpHdf5Table;

/* Opens group/name if it exists. Refuses values that are not of `kind` (H5T_INTEGER, H5T_STRING,
 * H5T_FLOAT, which admits integers, or H5T_NO_CLASS for any), and more of them than the file can
 * hold. */
PetscErrorCode fvp_hdf5_table_open(FvpHdf5Reader *reader, const char *group, const char *name,
                                   H5T_class_t kind, FvpHdf5Table *table);
void fvp_hdf5_table_clear(FvpHdf5Table *table);

/* Refuses a table that is present and has another size. */
PetscErrorCode fvp_hdf5_table_expect(const FvpHdf5Table *table, PetscInt64 n_rows,
                                     PetscInt64 width);

/* Reads rows as `type`. Integers that do not fit it become its largest or least. */
PetscErrorCode fvp_hdf5_table_read(const FvpHdf5Table *table, hid_t type, PetscInt64 first,
                                   PetscInt64 n_rows, void *values);

/* Reads rows [first, first + count) of a list of `length` integers into a new array. `*values`
 * stays NULL if the list is absent. */
PetscErrorCode fvp_hdf5_read_integers(FvpHdf5Reader *reader, const char *group, const char *name,
                                      PetscInt64 length, PetscInt64 first, PetscInt64 count,
                                      PetscInt **values);

/* Reads one row of a list of texts, of fixed or variable length, as UTF-8 without padding. The
 * caller frees it. */
PetscErrorCode fvp_hdf5_table_text(const FvpHdf5Table *table, PetscInt64 row, char **text);

/* Reads all values as they are stored. The caller frees the bytes. */
PetscErrorCode fvp_hdf5_table_bytes(const FvpHdf5Table *table, size_t *size, char **bytes);

/* All zeros is empty. */
typedef struct {
  PetscInt n_names;
  char **names;
  size_t capacity;
} FvpHdf5Names;

/* Adds the names of a group's members, in alphabetical order; none if it is absent. */
PetscErrorCode fvp_hdf5_list(FvpHdf5Reader *reader, const char *group, FvpHdf5Names *names);
PetscErrorCode fvp_hdf5_names_add(FvpHdf5Names *names, const char *name);
void fvp_hdf5_names_clear(FvpHdf5Names *names);
